import { parse } from 'yaml';
import type { Json } from '../../kernel/grammar.ts';
import { globMatches } from '../../scenario/systemd-files.ts';
import { nicName } from '../../support/yaml/schema-fields.ts';
import type { NicMatch } from './planned-link.ts';

export interface AssumedNic extends NicMatch {
  name: string;
}

/** Whether a NIC is one that a match is for. */
export function meets(nic: AssumedNic, { name, mac, becomes }: NicMatch): boolean {
  if (becomes && nic.becomes) return becomes === nic.becomes;
  const isNamed = (own: string | undefined) => !name || (own !== undefined && globMatches(name, own));
  return mac ? nic.mac === mac : isNamed(nic.name) || isNamed(nic.becomes);
}

const USUAL_NAMES = ['eth0', 'enp1s0', 'ens3', 'eno1', 'wlan0', 'wlp1s0'];

const exampleOf = (glob: string): string =>
  USUAL_NAMES.find((name) => globMatches(glob, name)) ??
  glob.replace(/\[([^\]!])[^\]]*\]/g, '$1').replace(/[*?]+/g, '0');

/** A match that a NIC already meets makes no other. Exact matches go first, so that broad ones find them. */
export function nicsFor(nicMatches: NicMatch[], madeByNetworkd: string[] = []): AssumedNic[] {
  const nics: AssumedNic[] = [];
  const vagueness = ({ name, mac, becomes }: NicMatch) => (becomes ? 0 : name && !/[*?[]/.test(name) ? 1 : mac ? 2 : 3);
  for (const nicMatch of nicMatches.toSorted((a, b) => vagueness(a) - vagueness(b))) {
    const fits = (name: string | undefined) =>
      !nicMatch.name || (name !== undefined && globMatches(nicMatch.name, name));
    if (nicMatch.name && ['lo', ...madeByNetworkd].includes(nicMatch.name)) continue;
    if (nicMatch.name && nicMatch.name !== '*' && madeByNetworkd.some(fits) && !USUAL_NAMES.some(fits)) continue;
    const known = nics.find(
      (nic) =>
        (fits(nic.name) || fits(nic.becomes)) &&
        (!nicMatch.mac || nic.mac === nicMatch.mac || (!nic.mac && nic.name === nicMatch.name)),
    );
    if (known && !nicMatch.becomes) known.mac ??= nicMatch.mac;
    else {
      const free = (name: string) =>
        ![
          ...nics.map((nic) => nic.name),
          ...nicMatches.flatMap((other) => (other === nicMatch ? [other.becomes] : [other.name, other.becomes])),
        ].includes(name);
      const spare = Array.from(
        { length: 2 * nicMatches.length + 1 },
        (_, index) => `${nicMatch.wireless ? 'wlan' : 'eth'}${index}`,
      ).find((name) => free(name) && fits(name));
      const name =
        nicMatch.name && !/[*?[]/.test(nicMatch.name) ? nicMatch.name : (spare ?? exampleOf(nicMatch.name ?? '*'));
      if (nicName.safeParse(name).success && !nics.some((nic) => nic.name === name)) nics.push({ ...nicMatch, name });
    }
  }
  return nics.length > 0 ? nics : [{ name: 'eth0', because: 'the default, as no file names a NIC' }];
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
