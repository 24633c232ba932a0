import { VIRTIO_NET } from '../../sandbox/cards.ts';
import { isKind } from '../../sandbox/kernel-features.ts';
import { driverName } from '../../scenario/schema.ts';
import { wanted } from '../../scenario/systemd/match.ts';
import { globMatches, isGlob, macOf } from '../../support/scalars.ts';
import { nicName } from '../../support/yaml/schema-fields.ts';
import type { Device } from '../describe/description.ts';
import { numbered } from './networks.ts';

/** A NIC that a device asks for. */
export interface NicMatch {
  /** A name or a glob. */
  name?: string | undefined;
  /** Globs that its name must not match. */
  unlike?: string[] | undefined;
  mac?: string | undefined;
  /** A name that it must not have to begin with, since it is to be given that. */
  becomes?: string | undefined;
  /** Those that it has from the start, and those that a .link file gives it. */
  altnames?: string[] | undefined;
  gains?: string[] | undefined;
  /** Globs, one of which its driver must match. */
  drivers?: string[] | undefined;
  /** Its driver may be all that tells it from another match for the same NIC, so no NIC is given that. */
  hasRival?: boolean | undefined;
  wireless?: boolean | undefined;
  /** Its file leaves it to another program, so a file for any link needs another NIC. */
  isUnmanaged?: boolean | undefined;
  because: string;
}

/** A longer list names the NICs of many machines, and the first will do. */
const MOST_NAMES = 8;

const isOfNetdev = (driver: string) =>
  isKind(driver) || ['veth', 'bonding', '802.1Q'].some((own) => globMatches(driver.replace(/^["']/, ''), own));

export function nicMatchesOf(device: Device): NicMatch[] {
  const { id, kind, match = { Name: [id] }, mayStartNamed, isWireless, because = device.label } = device;
  // What follows a `#` was meant for a comment.
  const [names = [], macs = [], kinds = [], drivers = []] = [
    ['Name'],
    ['MACAddress', 'PermanentMACAddress'],
    ['Kind', 'Type'],
    ['Driver'],
  ].map((keys) =>
    keys.flatMap((key) =>
      wanted(match[key]).filter((_, index, all) => !all.slice(0, index + 1).some((word) => /^[#;]/.test(word))),
    ),
  );
  if (kind !== undefined || Object.keys(match).length === 0 || (!names[0] && kinds[0] && !kinds.includes('ether')))
    return [];
  const exact = names.filter((name) => !isGlob(name));
  const chosen = exact.length > 0 && exact.length <= MOST_NAMES ? exact : names.slice(0, 1);
  const [given, usable] = [device.name?.value, macs.flatMap((mac) => macOf(mac) ?? []).slice(0, MOST_NAMES)];
  return Array.from({ length: chosen.length || usable.length || 1 }, (_, index) => {
    const name = chosen[index] ?? (mayStartNamed ? given : undefined);
    const wireless = isWireless ?? chosen[index]?.startsWith('wl');
    return {
      name,
      unlike: match.Name?.flatMap((each) => (each.startsWith('!') ? each.slice(1) : [])),
      mac: usable[index],
      becomes: given === name ? undefined : given,
      gains: device.alternativeNames,
      drivers: drivers[0] && !drivers.some(isOfNetdev) ? drivers : undefined,
      wireless,
      because,
    };
  });
}

/** The matches are those of one kind of file, of which a NIC gets only one. */
export function withRivals(all: NicMatch[]): NicMatch[] {
  const areRivals = (a: NicMatch, b: NicMatch) =>
    a !== b && ((a.mac && a.mac === b.mac) || (a.name && !isGlob(a.name) && a.name === b.name));
  return all.map((each) => ({ ...each, hasRival: each.drivers && all.some((other) => areRivals(each, other)) }));
}

export interface AssumedNic extends NicMatch {
  name: string;
  driver?: string | undefined;
  /** The name or the glob that a file has for it. */
  asked?: string | undefined;
}

const namesOf = ({ name, becomes, altnames = [], gains = [] }: AssumedNic) => [name, becomes, ...altnames, ...gains];

export const hasDriver = ({ driver = VIRTIO_NET }: Pick<AssumedNic, 'driver'>, drivers: string[] = ['*']): boolean =>
  drivers.some((glob) => globMatches(glob, driver));

/** Whether a NIC is one that a match is for. */
export function meets(nic: AssumedNic, { name, mac, becomes, drivers }: NicMatch): boolean {
  if (becomes && nic.becomes) return becomes === nic.becomes;
  if (!hasDriver(nic, drivers)) return false;
  const isNamed = (own: string | undefined) => !name || (own !== undefined && globMatches(name, own));
  return mac ? nic.mac === mac : namesOf(nic).some(isNamed);
}

const USUAL_NAMES = ['eth0', 'enp1s0', 'ens3', 'eno1', 'wlan0', 'wlp1s0'];

/** udev gives a NIC a predictable name that is too long for the kernel as an alternative one. */
const isAlternative = (name = '') => /^(?=.{16,127}$)(en|wl|ww|ib)([a-zP]{1,2}\d+|x[\da-f]{12})+$/.test(name);

export const spareNames = ({ wireless }: NicMatch, count: number): string[] => [
  ...numbered((number) => `${wireless ? 'wlan' : 'eth'}${number}`, 0, count),
  ...numbered((number) => `${wireless ? 'wl' : 'en'}p${number}s0`, 1, count),
];

const spelledOut = (glob: string) => glob.replace(/\[([^\]!])[^\]]*\]/g, '$1').replace(/[*?]+/g, '0');

const exampleOf = (glob: string): string => USUAL_NAMES.find((name) => globMatches(glob, name)) ?? spelledOut(glob);

/** The driver to give a NIC for it, unless the default will do. */
const driverFor = ({ drivers = [], hasRival }: NicMatch): string | undefined =>
  hasRival || hasDriver({}, drivers)
    ? undefined
    : drivers.map(spelledOut).find((each) => driverName.safeParse(each).success);

/** A match that a NIC already meets makes no other. Exact matches go first, so that broad ones find them. */
export function nicsFor(nicMatches: NicMatch[], madeByNetworkd: string[] = []): AssumedNic[] {
  const nics: AssumedNic[] = [];
  const vagueness = ({ name, mac, becomes, gains, drivers }: NicMatch) =>
    becomes || gains?.[0] ? 0 : name && !isGlob(name) ? 1 : mac || !hasDriver({}, drivers) ? 2 : 3;
  for (const nicMatch of nicMatches.toSorted((a, b) => vagueness(a) - vagueness(b))) {
    const fits = (name: string | undefined) =>
      name !== undefined &&
      globMatches(nicMatch.name ?? '*', name) &&
      !nicMatch.unlike?.some((glob) => globMatches(glob, name));
    if (nicMatch.name && ['lo', ...madeByNetworkd].includes(nicMatch.name)) continue;
    if (nicMatch.name && nicMatch.name !== '*' && madeByNetworkd.some(fits) && !USUAL_NAMES.some(fits)) continue;
    const driver = driverFor(nicMatch);
    const isNamed = (nic: AssumedNic) =>
      namesOf(nic).includes(nicMatch.name ?? '') || (nic.mac && nic.mac === nicMatch.mac);
    const known = nics.find(
      (nic) =>
        namesOf(nic).some(fits) &&
        (hasDriver(nic, nicMatch.drivers) || isNamed(nic)) &&
        !(nic.isUnmanaged && vagueness(nicMatch) === 3) &&
        (!nicMatch.mac || nic.mac === nicMatch.mac || (!nic.mac && nic.name === nicMatch.name)),
    );
    if (known && !nicMatch.becomes) {
      known.mac ??= nicMatch.mac;
      known.driver ??= driver;
    } else {
      const free = (name: string) =>
        ![
          ...nics.map((nic) => nic.name),
          ...nicMatches.flatMap((other) => (other === nicMatch ? [other.becomes] : [other.name, other.becomes])),
        ].includes(name);
      const spare = spareNames(nicMatch, 2 * nicMatches.length + 1).find(
        (name) => free(name) && (fits(name) || isAlternative(nicMatch.name)),
      );
      const name = nicMatch.name && !isGlob(nicMatch.name) ? nicMatch.name : (spare ?? exampleOf(nicMatch.name ?? '*'));
      const own = isAlternative(name) && spare ? { name: spare, altnames: [name] } : { name };
      if (nicName.safeParse(own.name).success && !nics.some((nic) => nic.name === own.name))
        nics.push({ ...nicMatch, ...own, driver, asked: nicMatch.name });
    }
  }
  return nics.length > 0 ? nics : [{ name: 'eth0', because: 'the default, as no file names a NIC' }];
}
