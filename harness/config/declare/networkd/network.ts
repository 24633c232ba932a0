import { serverAddress } from '../../../scenario/expect/networkd-values.ts';
import { isOff } from '../../../scenario/systemd-files.ts';
import { words } from '../../../support/text.ts';
import { declareLease } from '../lease.ts';
import { declareAddresses } from './addresses.ts';
import { declareNeighbours, declareNexthops } from './neighbours.ts';
import { tableNumber, vrfTableOf } from './route-table-names.ts';
import { declareRoutes } from './routes.ts';
import { declareRules } from './rules.ts';
import { bytesOf, macOf, type Reading, type Section } from './section.ts';

/** Keys of [Network] that put a netdev on top of the link. */
const STACKING = words('VLAN MACVLAN MACVTAP IPVLAN IPVTAP VXLAN Tunnel MACsec Xfrm IPoIB');

/** The MTU and the MAC, which [Link] and [NetDev] set with the same keys. */
export function declareHardware({ link, collector }: Reading, section: Section): void {
  for (const [key, attribute, convert] of [
    ['MTUBytes', 'mtu', bytesOf],
    ['MACAddress', 'address', macOf],
  ] as const) {
    const setting = section.last(key);
    const value = setting && convert(setting.value);
    if (setting && value) collector.declare(section.placeOf(setting), { links: { [link]: { [attribute]: value } } });
    else if (setting)
      collector.skip(section.placeOf(setting), `${key}=${setting.value}`, 'netproof cannot read this value');
  }
}

function declareLink(reading: Reading): void {
  const { link, context, collector } = reading;
  const network = reading.merged('Network');
  declareHardware(reading, reading.merged('Link'));
  for (const setting of ['Bridge', 'Bond', 'VRF'].flatMap((key) => network.last(key) ?? []))
    collector.declare(network.placeOf(setting), { links: { [link]: { master: context.nameOf(setting.value) } } });
  for (const setting of STACKING.flatMap((key) => network.all(key)))
    collector.declare(network.placeOf(setting), {
      links: { [context.nameOf(setting.value)]: /^(VLAN|MACV|IPV)/.test(setting.key) ? { link } : null },
    });
}

function declareNames(reading: Reading): void {
  const { link, collector } = reading;
  const network = reading.merged('Network');
  for (const setting of ['DNS', 'Domains', 'NTP'].flatMap((key) => network.all(key))) {
    for (const word of words(setting.value)) {
      const isForRouting = setting.key === 'Domains' && /^(~|[.*]$)/.test(word);
      const key = isForRouting ? 'route-domains' : setting.key.toLowerCase();
      const item = isForRouting
        ? word.replace(/^~?\*$/, '.').replace(/^~/, '')
        : key === 'dns'
          ? serverAddress(word)
          : word;
      collector.declare(network.placeOf(setting), { networkd: { [link]: { [key]: [item] } } }, { among: true });
    }
  }
}

function declareDhcp(reading: Reading): void {
  const { link, context, collector } = reading;
  const [network, own] = [reading.merged('Network'), reading.merged('DHCPv4', 'DHCP')];
  const setting = network.last('DHCP');
  if (!setting || isOff(setting.value)) return;
  const place = network.placeOf(setting);
  if (!/6/.test(setting.value)) {
    const table = own.value('RouteTable') ?? vrfTableOf(link, context);
    const wanted = own.isOn('UseGateway') ?? own.isOn('UseRoutes') ?? true;
    const route = { wanted, metric: own.value('RouteMetric'), table: table && tableNumber(table, context) };
    declareLease({ place, link, family: 4, route, dns: own.isOn('UseDNS') ?? true }, context, collector);
  }
  const isWanted = reading.merged('DHCPv6').isOn('UseAddress') ?? true;
  if (!/4/.test(setting.value) && isWanted) declareLease({ place, link, family: 6 }, context, collector);
}

const PARTS = [
  declareLink,
  declareAddresses,
  declareRoutes,
  declareRules,
  declareNexthops,
  declareNeighbours,
  declareNames,
  declareDhcp,
];

/** What a .network file declares for the link that networkd applied it to. */
export function declareNetwork(reading: Reading): void {
  for (const part of PARTS) part(reading);
}
