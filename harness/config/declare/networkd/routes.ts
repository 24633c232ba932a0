import * as v from '../../../kernel/values.ts';
import { isOff, type Setting, timespanOf } from '../../../scenario/systemd-files.ts';
import { words } from '../../../support/text.ts';
import { tableNumber, vrfTableOf } from './route-table-names.ts';
import { bytesOf, type Reading, type Section } from './section.ts';

const HAS_NO_LINK = /^(blackhole|unreachable|prohibit|throw)$/;

const GOES_TO_LOCAL = /^(local|broadcast|anycast|nat)$/;

const digitOf = (value: string) => (isOff(value) ? '0' : '1');

function metrics(section: Section): string[] {
  return section.words({
    MTUBytes: ['mtu', bytesOf],
    TCPAdvertisedMaximumSegmentSize: ['advmss', bytesOf],
    HopLimit: 'hoplimit',
    InitialCongestionWindow: 'initcwnd',
    InitialAdvertisedReceiveWindow: 'initrwnd',
    QuickAck: ['quickack', digitOf],
    FastOpenNoCookie: ['fastopen_no_cookie', digitOf],
    TCPCongestionControlAlgorithm: 'congctl',
    TCPRetransmissionTimeoutSec: ['rto_min', (value) => timespanOf(value)?.toString().concat('ms')],
  });
}

/** The router that DHCP or an advertisement has named on the link, as any route through it shows. */
function learntGateway({ link, context }: Reading, isIpv6: boolean): string | undefined {
  if (!isIpv6) return context.peersOf(link).flatMap(({ dhcp4 }) => dhcp4?.router ?? [])[0];
  const heard = context.state.routes.find(({ dev, proto, via }) => dev === link && proto === 'ra' && via);
  return heard ? String(heard.via) : undefined;
}

function declareRoute(reading: Reading, section: Section): void {
  const { link, context, collector } = reading;
  const [to, named, hops] = [section.value('Destination'), section.value('Gateway'), section.all('MultiPathRoute')];
  const anyAddress = to ?? section.value('Source') ?? section.value('PreferredSource') ?? named ?? hops[0]?.value;
  if (!anyAddress) return;
  const isIpv6 = /:|_ipv6ra/.test(anyAddress);
  const isLearnt = named?.startsWith('_');
  const gateway = isLearnt ? learntGateway(reading, named === '_ipv6ra' || (named === '_dhcp' && isIpv6)) : named;
  const place =
    section.settings[0]?.section === 'Route' ? section.place : section.placeOf(section.settings[0] as Setting);
  if (isLearnt && !gateway) {
    collector.skip(place, `a route through ${named}`, 'no router is known on the link');
    return;
  }

  const [type = 'unicast', nexthop] = [section.value('Type'), section.value('NextHop')];
  const table = section.value('Table') ?? vrfTableOf(link, context) ?? (GOES_TO_LOCAL.test(type) ? 'local' : 'main');
  const via = (address: string) => `via ${!isIpv6 && address.includes(':') ? 'inet6 ' : ''}${address}`;
  const hasGateway = gateway && !/^(0\.0\.0\.0|::)$/.test(gateway);
  const common = [
    type,
    to ? v.networkOf(v.cidr(to)) : isIpv6 ? '::/0' : '0.0.0.0/0',
    `table ${tableNumber(table, context)}`,
    ...section.words({
      Source: ['from', (source) => (isIpv6 ? v.networkOf(v.cidr(source)) : undefined)],
      Metric: ['metric', (metric) => (isIpv6 && metric === '0' ? '1024' : metric)],
      Scope: ['scope', (scope) => (isIpv6 ? undefined : scope)],
      PreferredSource: 'src',
      Protocol: 'proto',
      IPv6Preference: ['pref', (preference) => (isIpv6 ? preference : undefined)],
    }),
    ...metrics(section),
  ].join(' ');
  const hopWords = hops.map(({ value }) => {
    const [target = '', weight] = words(value);
    const [address = '', dev = link] = target.split('@');
    const weighs = weight && hops.length > 1 ? ` weight ${weight}` : '';
    return `${via(address)}${/^\d+$/.test(dev) ? '' : ` dev ${dev}`}${weighs}`;
  });
  const onLink = section.isOn('GatewayOnLink', 'GatewayOnlink') && hasGateway ? ' onlink' : '';
  let way = HAS_NO_LINK.test(type) ? '' : `${hasGateway ? `${via(gateway)} ` : ''}dev ${link}${onLink}`;
  if (hops.length > 0) way = hopWords.map((hop) => (hops.length > 1 ? `nexthop ${hop}` : hop)).join(' ');
  if (nexthop) way = `nhid ${nexthop}`;
  collector.declare(
    place,
    { routes: [`${common.replace(/^unicast /, '').replace(' table main', '')} ${way}`.trim()] },
    { link },
  );
}

export function declareRoutes(reading: Reading): void {
  const { settings, link, collector, context } = reading;
  const plain = settings.filter(({ section, key }) => section === 'Network' && key === 'Gateway');
  for (const section of [...plain.map((setting) => reading.of([setting])), ...reading.each('Route')])
    declareRoute(reading, section);
  const network = reading.merged('Network');
  const onDevice = network.last('DefaultRouteOnDevice');
  if (onDevice && !isOff(onDevice.value))
    collector.declare(
      network.placeOf(onDevice),
      { routes: [`0.0.0.0/0 dev ${link} table ${vrfTableOf(link, context) ?? 'main'}`] },
      { link },
    );
}
