import { shortName } from '../../kernel/networkd/paths.ts';
import type { Files } from '../../scenario/files.ts';
import { globMatches, type Unit, unitsOf, valuesOf } from '../../scenario/systemd-files.ts';
import { words } from '../../support/text.ts';
import { sectionsOf } from '../explain/cause.ts';
import type { AssumedNic } from './nics.ts';
import { asMac, isOn, type NicMatch, type PlannedLink, servicesOf } from './planned-link.ts';

/** A longer list names the NICs of many machines, and the first will do. */
const MOST_NAMES = 8;

/** The words of a [Match] key that are not negated, up to what the user meant for a comment. */
const matched = ({ settings }: Unit, ...keys: string[]) =>
  keys
    .flatMap((key) => valuesOf(settings, 'Match', key))
    .filter((value) => !value.startsWith('!'))
    .flatMap((value) => words(value.replace(/(^|\s)[#;].*/, '')));

const macsOf = (unit: Unit) => matched(unit, 'MACAddress', 'PermanentMACAddress').flatMap((each) => asMac(each) ?? []);

const last = ({ settings }: Unit, section: string, key: string) => valuesOf(settings, section, key).at(-1);

export const madeByNetworkd = (files: Files): string[] =>
  unitsOf(files, 'netdev').flatMap(({ settings }) =>
    ['NetDev', 'Peer', 'L2TPSession'].flatMap((section) =>
      valuesOf(settings, section, 'Name').flatMap((value) => words(value).slice(0, 1)),
    ),
  );

/** What the [Match] sections ask for. */
export const nicMatchesOfFiles = (files: Files): NicMatch[] =>
  (['link', 'network'] as const).flatMap((type) =>
    unitsOf(files, type).flatMap((unit): NicMatch[] => {
      const [names, macs] = [matched(unit, type === 'link' ? 'OriginalName' : 'Name'), macsOf(unit)];
      const kinds = matched(unit, 'Kind', 'Type');
      const common = {
        because: `[Match] in ${shortName(unit.path)}`,
        becomes: type === 'link' ? last(unit, 'Link', 'Name') : undefined,
      };
      if (names.length === 0 && kinds.length > 0 && !kinds.includes('ether')) return [];
      const exact = names.filter((name) => !/[*?[]/.test(name));
      const chosen = exact.length > 0 && exact.length <= MOST_NAMES ? exact : names.slice(0, 1);
      if (chosen.length > 0)
        return chosen.map((name, index) => ({ ...common, name, mac: macs[index], wireless: /^wl/.test(name) }));
      if (macs.length > 0) return macs.slice(0, MOST_NAMES).map((mac) => ({ ...common, mac }));
      return unit.settings.some(({ section }) => section === 'Match') ? [common] : [];
    }),
  );

/** Whether networkd is likely to apply the file to a link. A NIC has no kind. */
function fits(unit: Unit, name: string, mac: string | undefined, kind: string | undefined): boolean {
  const allows = (key: string, own: string) =>
    valuesOf(unit.settings, 'Match', key).every(
      (value) => !value.startsWith('!') || !own || !words(value.slice(1)).some((glob) => globMatches(glob, own)),
    ) &&
    (matched(unit, key).length === 0 || matched(unit, key).some((glob) => own && globMatches(glob, own)));
  const macs = macsOf(unit);
  return (
    unit.settings.some(({ section }) => section === 'Match') &&
    allows('Name', name) &&
    allows('Type', kind ?? 'ether') &&
    allows('Kind', kind ?? '') &&
    (macs.length === 0 || macs.includes(mac ?? ''))
  );
}

function ofUnit(unit: Unit): Partial<PlannedLink> {
  const dhcp = last(unit, 'Network', 'DHCP') ?? '';
  const routes = sectionsOf(unit, 'Route').filter(
    (route) => !route.some(({ key, value }) => /^GatewayOnlink$/i.test(key) && isOn(value)),
  );
  const gateways = [...valuesOf(unit.settings, 'Network', 'Gateway'), ...valuesOf(routes.flat(), 'Route', 'Gateway')];
  return {
    asks: servicesOf({
      dhcp4: isOn(dhcp) || /^(ipv4|v4|both)$/.test(dhcp),
      dhcp6: /^(ipv6|v6)$/.test(dhcp),
      ra: isOn(last(unit, 'Network', 'IPv6AcceptRA')) || gateways.includes('_ipv6ra'),
    }),
    addresses: ['Network', 'Address'].flatMap((section) => valuesOf(unit.settings, section, 'Address')),
    gateways,
  };
}

/** The NICs and the netdevs, each with what the first file that matches it says. */
export function linksOfFiles(files: Files, nics: AssumedNic[]): PlannedLink[] {
  const networks = unitsOf(files, 'network');
  const unitFor = (name: string, mac?: string, kind?: string) => networks.find((unit) => fits(unit, name, mac, kind));
  const found: { link: PlannedLink; unit: Unit | undefined }[] = [
    ...nics.map(({ name, mac, becomes: id = name, because }) => ({
      link: { id, nicMatch: { name, because } },
      unit: unitFor(id, mac),
    })),
    ...unitsOf(files, 'netdev').map((netdev) => {
      const [id = '', kind] = [last(netdev, 'NetDev', 'Name'), last(netdev, 'NetDev', 'Kind')];
      const vlan = kind === 'vlan' ? Number(last(netdev, 'VLAN', 'Id')) : undefined;
      return { link: { id, vlan, isBond: kind === 'bond' }, unit: unitFor(id, undefined, kind) };
    }),
  ];
  const carries = (unit: Unit | undefined, id: string) =>
    unit?.settings.some(({ key, value }) => /^(Bridge|Bond|VLAN|(MAC|IP)V(LAN|TAP))$/.test(key) && value === id);
  return found.map(({ link, unit }) => ({
    ...link,
    ...(unit && ofUnit(unit)),
    lower: found.filter((other) => carries(other.unit, link.id)).map((other) => other.link.id),
  }));
}
