import { toList } from '../support/text.ts';
import { type Json, jsonRows } from './grammar.ts';
import { unpaired } from './pairing.ts';
import * as v from './values.ts';

/** A link as `ip -json -details link` has it, with its kind's attributes at the top and a port's under `port`. */
export interface Link {
  ifindex: number;
  ifname: string;
  flags: string[];
  kind?: string;
  master?: string;
  [attribute: string]: unknown;
}

/** `ip` prints these only when they are on, or only in some versions. */
const OFF_UNLESS_SHOWN =
  /^(ip6_tnl_f_|[io](seq|csum)$|ignore_df|isatap|external|gbp|gpe|proxy$|rsc|l[23]miss|nopromisc)/;

function fromJson({ linkinfo, ...row }: Json): Link {
  const info = (linkinfo ?? {}) as Json;
  const data = (info.info_data ?? {}) as Json;
  const link = { ...row, ...data, flags: [row.flags, data.flags ?? []].flat() } as Link;
  if (info.info_kind) link.kind = String(info.info_kind);
  if (info.info_slave_kind) {
    // A VXLAN has a UDP `port` of its own, which stays within reach as `dstport`.
    if (link.port !== undefined) link.dstport = link.port;
    link.port = { kind: info.info_slave_kind, ...(info.info_slave_data as Json) };
  }
  return link;
}

export const readLinks = (output: string): Link[] => jsonRows(output).map(fromJson);

export const isUp = (link: Link): boolean => link.flags.includes('UP');

export const hasCarrier = (link: Link): boolean => isUp(link) && !link.flags.includes('NO-CARRIER');

const NAMES = ['ifname', 'master', 'link', 'primary', 'active_slave', 'ifalias', 'altnames'];

function spelling(name: string, value: unknown): string {
  const text = String(value);
  if (NAMES.includes(name)) return text;
  // `ip` prints a tunnel's key as if it were an address, and may leave out the zeros in a bridge's id.
  if (/^[io]key$/.test(name) && /^\d+(\.\d+){3}$/.test(text))
    return String(text.split('.').reduce((sum, byte) => sum * 256 + Number(byte), 0));
  if (/^(bridge|root)_id$/.test(name)) return text.toLowerCase().replace(/\b0+(?=[\da-f])/g, '');
  if (v.isMac(text)) return v.mac(text);
  if (v.isAddress(text)) return v.address(text);
  if (/^(\d+|0x[\da-f]+)$/i.test(text)) return BigInt(text).toString();
  return v.switchOf(text) ?? text.toLowerCase();
}

/**
 * Whether an attribute has the expected value. Null asks that there is none. `flags` and `altnames` need only hold
 * those listed; any other list must be the same, in any order.
 */
export function sameAttribute(name: string, expected: unknown, found: unknown): boolean {
  const actual = found ?? (OFF_UNLESS_SHOWN.test(name) ? false : undefined);
  if (expected === null || actual === undefined) return expected === null && (found ?? null) === null;
  if (Array.isArray(actual) || Array.isArray(expected)) {
    const [wanted, have] = [toList(expected), toList(actual)];
    const options = (item: unknown) => [...have.keys()].filter((index) => sameAttribute(name, item, have[index]));
    if (name === 'flags' || name === 'altnames') return wanted.every((item) => options(item).length > 0);
    return wanted.length === have.length && unpaired([...wanted.keys()], (at) => options(wanted[at])).length === 0;
  }
  if (typeof expected === 'object') {
    return Object.entries(expected as Json).every(([key, value]) => sameAttribute(key, value, (actual as Json)[key]));
  }
  return typeof actual !== 'object' && spelling(name, expected) === spelling(name, actual);
}

export function printLink(link: Link): string {
  const parent = link.link ? `@${link.link}` : '';
  const details = ['mtu', 'master', 'operstate', 'kind', 'mode', 'id', 'address']
    .filter((name) => link[name] !== undefined)
    .map((name) => `${name === 'operstate' ? 'state' : name} ${link[name]}`);
  return `${link.ifname}${parent}: <${link.flags.join(',')}> ${details.join(' ')}`;
}
