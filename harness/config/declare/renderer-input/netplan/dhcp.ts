import { linkNamed } from '../../../../kernel/state.ts';
import { declareLease } from '../../lease.ts';
import { type Device, declareWhether } from '../device.ts';
import { declareListed, offeredTo, peerWith } from '../dhcp-offers.ts';
import { whyNoRouter } from '../router-advertisements.ts';
import { isTrue, type Value } from '../value.ts';

const NOT_OFFERED = 'no server is known to be the only one to offer that there';

function declareOffers(device: Device, family: 4 | 6, overrides: Value): void {
  for (const offer of ['dns', 'ntp', 'domains'] as const) {
    const setting = overrides.get(`use-${offer}`);
    const [text, names] = [setting?.read(), offeredTo(device, family, offer)];
    if (!setting || text === undefined) continue;
    if (names.length === 0) setting.skip(NOT_OFFERED);
    declareListed(device, setting.place, offer, names, isTrue(text));
    if (offer === 'domains' && !isTrue(text))
      declareListed(device, setting.place, 'route-domains', names, text === 'route');
  }
}

function declareLeasedMtu(device: Device, setting: Value): void {
  const { entry, context, link } = device;
  const server = peerWith(device, 'dhcp4')?.dhcp4;
  const isStacked = context.state.links.some((each) => each.link === link || each.master === link);
  if (!server?.mtu || server.mtu === 1500 || server.options) setting.skip('no server is known to offer another MTU');
  else if (entry.keys.has('mtu')) setting.skip('the link has an mtu of its own');
  else if (isStacked || linkNamed(context.state, link)?.kind === 'vlan') setting.skip('another link bears on its MTU');
  else declareWhether(device, setting, isTrue(setting.read() ?? ''), { links: { [link]: { mtu: server.mtu } } });
}

function declareHostname(device: Device, overrides: Value): void {
  const { context, collector, link } = device;
  const [name, sends] = [overrides.get('hostname'), overrides.get('send-hostname')];
  const isSent = overrides.isOn('send-hostname') ?? true;
  const [source, hostname] = isSent ? [name, name?.read()] : [sends, null];
  const nic = context.nics.find((each) => each.link === link);
  if (!isSent) name?.skip('send-hostname is off');
  if (!source || hostname === undefined) sends?.skip("the machine's own hostname may be one that is never sent");
  else if (nic && peerWith(device, 'dhcp4'))
    collector.declare(source.place, { 'dhcp-client': { [nic.name]: { hostname } } }, { link });
  else for (const each of [name, sends]) each?.skip("only the server at a NIC's own far end tells what it was sent");
}

function declareClient(device: Device, family: 4 | 6, { place }: Value, overrides: Value | undefined): void {
  const { context, collector, link, table } = device;
  const own = family === 4 ? overrides : undefined;
  const route = { wanted: own?.isOn('use-routes') ?? true, metric: own?.text('route-metric'), table };
  const dns = overrides?.get('use-dns') ? undefined : true;
  declareLease({ place, link, family, route, dns }, context, collector);
  if (family === 6 && dns) declareListed(device, place, 'dns', offeredTo(device, 6, 'dns'), true);
  if (overrides) declareOffers(device, family, overrides);
  if (own) declareHostname(device, own);
  const mtu = own?.get('use-mtu');
  if (mtu) declareLeasedMtu(device, mtu);
}

/** `dhcp4` and `dhcp6`, with their overrides. */
export function declareDhcp(device: Device): void {
  const { entry } = device;
  for (const family of [4, 6] as const) {
    const [setting, overrides] = [entry.get(`dhcp${family}`), entry.get(`dhcp${family}-overrides`)];
    const why = family === 6 && whyNoRouter(device);
    if (!setting || !entry.isOn(`dhcp${family}`)) overrides?.skip(`dhcp${family} is off`);
    else if (why) for (const each of [setting, overrides]) each?.skip(why);
    else declareClient(device, family, setting, overrides);
  }
}
