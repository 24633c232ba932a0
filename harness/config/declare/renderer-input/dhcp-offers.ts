import type { Peer } from '../../../scenario/scenario.ts';
import type { Place } from '../../../support/errors.ts';
import { toList } from '../../../support/text.ts';
import type { Device } from './device.ts';

export type Offer = 'dns' | 'ntp' | 'domains';

/** The one peer of a link that runs this server, since with several it is open which one the link listens to. */
export function peerWith({ context, link }: Device, server: 'dhcp4' | 'dhcp6' | 'ra'): Peer | undefined {
  const [peer, another] = context.peersOf(link).filter((each) => each[server]);
  return another ? undefined : peer;
}

/** A DHCPv6 client waits for a router to send it to the server. Raw options may take the place of any other. */
function offersOf({ dhcp4, dhcp6, ra }: Peer, family: 4 | 6): Partial<Record<Offer, string[] | undefined>> {
  if (family === 4) return dhcp4 && !dhcp4.options ? { ...dhcp4, domains: toList(dhcp4.domain) } : {};
  return dhcp6 && !dhcp6.options && ra && (dhcp6.lease || ra.autonomous !== false) ? dhcp6 : {};
}

/** What a link's DHCP server offers, less what the link may also get in another way. */
export function offeredTo(device: Device, family: 4 | 6, offer: Offer): string[] {
  const names = device.entry.keys.get('nameservers');
  const written = [...(names?.keys.values() ?? [])].flatMap(({ items }) => items.map(({ scalar }) => scalar));
  const heard = device.context
    .peersOf(device.link)
    .flatMap(({ dhcp4, dhcp6, ra }) => [ra?.dns, ra?.domains, family === 4 ? dhcp6?.domains : dhcp4?.domain].flat());
  const others = [...written, ...heard].map((name) => name?.toLowerCase().replace(/^~/, ''));
  const peer = peerWith(device, `dhcp${family}`);
  return ((peer && offersOf(peer, family)[offer]) ?? []).filter((name) => !others.includes(name.toLowerCase()));
}

/** Declares that one of networkd's lists for the link has each of these names, or none of them. */
export function declareListed(
  { collector, link }: Device,
  place: Place,
  key: string,
  names: string[],
  wanted: boolean,
) {
  for (const name of names) {
    const networkd = { [link]: { [key]: [name] } };
    collector.declare(place, wanted ? { networkd } : { absent: { networkd } }, { link, among: wanted });
  }
}
