import { parse } from 'yaml';
import { nicName } from '../scenario/fields.ts';
import type { Files } from '../scenario/files.ts';
import { shortName } from '../scenario/files.ts';
import { globMatches, unitsOf, valuesOf } from '../scenario/units.ts';
import type { Json } from '../state/grammar.ts';
import { isMac, mac } from '../state/values.ts';
import { toList, words } from '../text.ts';

export interface AssumedNic {
  name: string;
  mac?: string | undefined;
  because: string;
}

/** What one file, or one entry of a renderer's input, says of the NIC that it is for. */
interface Wish {
  name?: string | undefined;
  mac?: string | undefined;
  /** A name that it must not have to begin with, since it is to be given that. */
  becomes?: string | undefined;
  because: string;
}

const USUAL_NAMES = ['eth0', 'enp1s0', 'ens3', 'eno1', 'wlan0', 'wlp1s0'];

const exampleOf = (glob: string): string =>
  USUAL_NAMES.find((name) => globMatches(glob, name)) ??
  glob.replace(/\[([^\]!])[^\]]*\]/g, '$1').replace(/[*?]+/g, '0');

/** A wish that a NIC already meets makes no other. Exact wishes go first, so that broad ones find them. */
function nicsFor(wishes: Wish[], madeByNetworkd: string[] = []): AssumedNic[] {
  const nics: (AssumedNic & { becomes?: string | undefined })[] = [];
  const vagueness = ({ name, mac, becomes }: Wish) => (becomes ? 0 : name && !/[*?[]/.test(name) ? 1 : mac ? 2 : 3);
  for (const wish of wishes.toSorted((a, b) => vagueness(a) - vagueness(b))) {
    const fits = (name: string | undefined) => !wish.name || (name !== undefined && globMatches(wish.name, name));
    if (wish.name && ['lo', ...madeByNetworkd].includes(wish.name)) continue;
    if (wish.name && wish.name !== '*' && madeByNetworkd.some(fits) && !USUAL_NAMES.some(fits)) continue;
    const known = nics.find(
      (nic) =>
        (fits(nic.name) || fits(nic.becomes)) &&
        (!wish.mac || nic.mac === wish.mac || (!nic.mac && nic.name === wish.name)),
    );
    if (known && !wish.becomes) known.mac ??= wish.mac;
    else {
      const free = (name: string) =>
        ![
          ...nics.map((nic) => nic.name),
          ...wishes.flatMap((other) => (other === wish ? [other.becomes] : [other.name, other.becomes])),
        ].includes(name);
      const spare = Array.from({ length: 2 * wishes.length + 1 }, (_, index) => `eth${index}`).find(
        (name) => free(name) && fits(name),
      );
      const name = wish.name && !/[*?[]/.test(wish.name) ? wish.name : (spare ?? exampleOf(wish.name ?? '*'));
      if (nicName.safeParse(name).success && !nics.some((nic) => nic.name === name)) nics.push({ ...wish, name });
    }
  }
  return nics.length > 0
    ? nics.map(({ name, mac, because }) => ({ name, mac, because }))
    : [{ name: 'eth0', because: 'the default, as no file names a NIC' }];
}

const asMac = (value: unknown) => (isMac(String(value)) ? mac(String(value)) : undefined);

/** Works out the NICs from the [Match] sections. */
export function nicsOfFiles(files: Files): AssumedNic[] {
  const netdevs = unitsOf(files, 'netdev').flatMap(({ settings }) => settings);
  const made = [...valuesOf(netdevs, 'NetDev', 'Name'), ...valuesOf(netdevs, 'Peer', 'Name')];
  const wishes = (['link', 'network'] as const).flatMap((type) =>
    unitsOf(files, type).flatMap(({ path, settings }): Wish[] => {
      const matched = (...keys: string[]) =>
        keys
          .flatMap((key) => valuesOf(settings, 'Match', key))
          .filter((value) => !value.startsWith('!'))
          .flatMap(words);
      const names = matched(type === 'link' ? 'OriginalName' : 'Name');
      const macs = matched('MACAddress', 'PermanentMACAddress').flatMap((value) => asMac(value) ?? []);
      const common = {
        because: `[Match] in ${shortName(path)}`,
        becomes: type === 'link' ? valuesOf(settings, 'Link', 'Name').at(-1) : undefined,
      };
      if (names.length === 0 && matched('Kind', 'Type').some((kind) => kind !== 'ether')) return [];
      if (names.length > 0) return names.map((name, index) => ({ ...common, name, mac: macs[index] }));
      return macs.length > 0
        ? macs.map((each) => ({ ...common, mac: each }))
        : settings.some(({ section }) => section === 'Match')
          ? [common]
          : [];
    }),
  );
  return nicsFor(wishes, made);
}

/** The network config in a renderer's input, or nothing if it does not parse: the renderer will say why. */
export function networkConfigOf(text: string): Json {
  try {
    const data = parse(text, { schema: 'failsafe', uniqueKeys: false, logLevel: 'silent' });
    return data?.network ?? data ?? {};
  } catch {
    return {};
  }
}

export function nicsOfInputs(texts: string[]): AssumedNic[] {
  const wishes = texts.map(networkConfigOf).flatMap((config): Wish[] => {
    const physical = toList(config.config as Json[]).filter((entry) => entry?.type === 'physical');
    const ethernets = Object.entries((config.ethernets ?? {}) as Record<string, Json | undefined>);
    return [
      ...physical.map(({ name, mac_address }) => ({
        name: String(name),
        mac: asMac(mac_address),
        because: 'a physical entry',
      })),
      ...ethernets.map(([id, entry]) => {
        const match = entry?.match as Json | undefined;
        const name = match ? match.name : id;
        return {
          name: name as string | undefined,
          mac: asMac(match?.macaddress),
          becomes: entry?.['set-name'] as string | undefined,
          because: `ethernets.${id}`,
        };
      }),
    ];
  });
  return nicsFor(wishes);
}
