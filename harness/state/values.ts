import ipaddr from 'ipaddr.js';
import { InputError } from '../errors.ts';
import { didYouMean, lookUp, words } from '../text.ts';

/** Gives a value its one spelling, so that equal values are equal strings. Throws on what is no such value. */
export type Value = (text: string) => string;

export type Family = 'inet' | 'inet6';

function refuse(text: string, wanted: string, hint = ''): never {
  throw new InputError(`"${text}" is not ${wanted}${hint}`);
}

export const familyOf = (address: string): Family => (address.includes(':') ? 'inet6' : 'inet');

const hostLength = (address: string) => (address.includes(':') ? 128 : 32);

const DOTTED_QUAD = /^((25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)(\.(?!$)|$)){4}$/;

export const isAddress = (text: string): boolean =>
  text.includes(':') ? !text.includes('%') && ipaddr.IPv6.isValid(text) : DOTTED_QUAD.test(text);

export const address: Value = (text) => {
  if (!isAddress(text)) refuse(text, 'an IP address');
  return text.includes(':') ? ipaddr.IPv6.parse(text).toRFC5952String() : text;
};

/** An address with its prefix length. Without one it is a single host. */
export const cidr: Value = (text) => {
  const [host = '', length = String(hostLength(host)), extra] = text.split('/');
  const canonical = address(host);
  if (extra !== undefined || !/^\d{1,3}$/.test(length) || Number(length) > hostLength(host)) {
    refuse(text, `an address with a prefix length of 0 to ${hostLength(host)}`);
  }
  return `${canonical}/${Number(length)}`;
};

export const hostOf = (prefix: string): string => prefix.split('/')[0] ?? prefix;

export const lengthOf = (prefix: string): number => Number(prefix.split('/')[1] ?? hostLength(prefix));

/** Leaves a host's prefix length out, as `ip` does. */
export const shortPrefix = (prefix: string): string =>
  lengthOf(prefix) === hostLength(prefix) ? hostOf(prefix) : prefix;

export function networkOf(prefix: string): string {
  const full = cidr(prefix);
  if (lengthOf(full) === hostLength(full)) return full;
  const kind = familyOf(full) === 'inet' ? ipaddr.IPv4 : ipaddr.IPv6;
  return cidr(`${kind.networkAddressFromCIDR(full)}/${lengthOf(full)}`);
}

/** A prefix with no host bits set: the kernel holds no other, so another could never match. */
export const network: Value = (text) => {
  const full = cidr(text);
  return networkOf(full) === full ? full : refuse(text, 'a network', `; did you mean "${networkOf(full)}"?`);
};

export const contains = (prefix: string, host: string): boolean =>
  familyOf(prefix) === familyOf(host) && ipaddr.parse(hostOf(host)).match(ipaddr.parseCIDR(cidr(prefix)));

export const isMac = (text: string): boolean => /^[\da-f]{2}([:-][\da-f]{2}){5}$/i.test(text);

export const mac: Value = (text) =>
  isMac(text) ? text.toLowerCase().replaceAll('-', ':') : refuse(text, 'a MAC address such as 02:00:00:00:00:01');

/** Tunnels have an IP address where other links have a MAC. */
export const linkAddress: Value = (text) => (isAddress(text) ? address(text) : mac(text));

export const integer: Value = (text) =>
  /^(-?\d+|0x[\da-f]+)$/i.test(text) ? BigInt(text).toString() : refuse(text, 'a whole number');

export const linkName: Value = (text) => (/^[^\s/,]{1,15}$/.test(text) ? text : refuse(text, 'the name of a link'));

export const anyWord: Value = (text) => text.toLowerCase();

export function oneOf(what: string, choices: string): Value {
  const known = words(choices);
  return (text) =>
    known.includes(text.toLowerCase())
      ? text.toLowerCase()
      : refuse(text, what, didYouMean(text, known) || ` (${known.join(', ')})`);
}

/** A number that `ip` may print by name, depending on its version and its /etc/iproute2. */
export function named(what: string, numbers: Record<string, number>): Value {
  const names = new Map(
    Object.entries(numbers)
      .reverse()
      .map(([name, number]) => [String(number), name]),
  );
  return (text) => {
    const number = lookUp(numbers, text.toLowerCase())?.toString() ?? (/^\d/.test(text) ? integer(text) : undefined);
    if (number === undefined) refuse(text, `${what} or its number`, didYouMean(text, Object.keys(numbers)));
    return names.get(number) ?? number;
  };
}

export const routeTable = named('a routing table', { default: 253, main: 254, local: 255 });

export const scope = named('a scope', { global: 0, universe: 0, site: 200, link: 253, host: 254, nowhere: 255 });

// biome-ignore format: a table
export const protocol = named('a routing protocol', {
  unspec: 0, redirect: 1, kernel: 2, boot: 3, static: 4, gated: 8, ra: 9, mrt: 10, zebra: 11, bird: 12, dnrouted: 13,
  xorp: 14, ntk: 15, dhcp: 16, keepalived: 18, babel: 42, ovn: 84, openr: 99, bgp: 186, isis: 187, ospf: 188, rip: 189,
  eigrp: 192,
});

// biome-ignore format: a table
export const typeOfService = named('a type of service', {
  default: 0, cs1: 0x20, af11: 0x28, af12: 0x30, af13: 0x38, cs2: 0x40, af21: 0x48, af22: 0x50, af23: 0x58, cs3: 0x60,
  af31: 0x68, af32: 0x70, af33: 0x78, cs4: 0x80, af41: 0x88, af42: 0x90, af43: 0x98, cs5: 0xa0, ef: 0xb8, cs6: 0xc0,
  cs7: 0xe0,
});

export const lifetime: Value = (text) => {
  if (/^(forever|4294967295)$/i.test(text)) return 'forever';
  return /^-?\d+(sec)?$/i.test(text) ? `${Number.parseInt(text, 10)}sec` : refuse(text, '"forever" or seconds');
};

/** Lifetimes count down while we look, so two that are running are the same if within a minute. */
export function sameLifetime(expected: string, actual: string): boolean {
  const [a, b] = [Number.parseInt(expected, 10), Number.parseInt(actual, 10)];
  return expected === actual || (a > 0 && b > 0 && Math.abs(a - b) <= 60);
}

/** A number with a unit, as a count of the smallest unit. */
export function measure(what: string, base: string, units: Record<string, number>): Value {
  return (text) => {
    const [, number, unit = ''] = /^(\d+(?:\.\d+)?)([a-z]*)$/.exec(text.toLowerCase()) ?? [];
    const factor = unit === '' ? 1 : lookUp(units, unit);
    return number && factor ? `${Math.round(Number(number) * factor)}${base}` : refuse(text, what);
  };
}
