import { type Family, familyOf, hostOf, lengthOf } from '../../kernel/values.ts';
import { addressBytes, addressIn } from '../../network/traffic/frames.ts';

/** A prefix as a range of numbers. One address is a prefix too. */
export class Prefix {
  readonly family: Family;
  readonly length: number;
  readonly first: bigint;
  readonly size: bigint;

  constructor(readonly text: string) {
    [this.family, this.length] = [familyOf(text), lengthOf(text)];
    this.size = 1n << BigInt((this.family === 'inet' ? 32 : 128) - this.length);
    const number = BigInt(`0x${addressBytes(hostOf(text)).toString('hex')}`);
    this.first = number - (number % this.size);
  }

  holds(other: Prefix): boolean {
    const offset = other.first - this.first;
    return other.family === this.family && other.length >= this.length && offset >= 0n && offset < this.size;
  }

  equals = (other: Prefix): boolean => this.holds(other) && other.holds(this);

  /** What it has in common with another, if anything. */
  within = (other: Prefix): Prefix | undefined => (other.holds(this) ? this : this.holds(other) ? other : undefined);

  at(offset: bigint): string {
    const size = this.family === 'inet' ? 4 : 16;
    return addressIn(Buffer.from((this.first + offset).toString(16).padStart(2 * size, '0'), 'hex'), 0, size);
  }
}

const prefixes = (...texts: string[]) => texts.map((text) => new Prefix(text));

export const isIn = (ranges: Prefix[], address: string): boolean => {
  const one = new Prefix(address);
  return ranges.some((range) => range.holds(one));
};

/** What a destination becomes if it was meant for a default route and lacks its `/0`. */
export const UNSPECIFIED = prefixes('0.0.0.0/8', '::/96');

export const LINK_LOCAL = prefixes('169.254.0.0/16', 'fe80::/10');

export const PRIVATE = prefixes('10.0.0.0/8', '172.16.0.0/12', '192.168.0.0/16', 'fc00::/7');

/** Nothing is sent to these: no other host has them, or a cloud's metadata service does. */
const NO_TARGETS = [
  ...UNSPECIFIED,
  ...LINK_LOCAL,
  ...prefixes(
    '127.0.0.0/8',
    '224.0.0.0/3',
    'ff00::/8',
    '100.100.100.200',
    '168.63.129.16',
    '192.0.0.192',
    'fd00:ec2::/32',
  ),
];

/** Set aside for documentation and for tests, so they can stand for the Internet. */
const FAR_AWAY = prefixes('203.0.113.77', '198.51.100.77', '198.19.255.77', '2001:db8:ffff::77', '3fff::77');

/** Addresses that a host in a prefix might have, the likeliest first. */
export function candidatesIn(prefix: Prefix): string[] {
  const { size } = prefix;
  const offsets = size <= 2n ? [size - 1n, 0n] : [77n, size - 2n, size / 2n + 1n, size / 4n + 1n, 2n, 1n];
  return [
    ...FAR_AWAY.filter((each) => prefix.length < 8 && prefix.holds(each)).map(({ text }) => text),
    ...offsets.filter((offset) => size <= 2n || offset < size - 1n).map((offset) => prefix.at(offset)),
  ].filter((address) => !isIn(NO_TARGETS, address));
}

export const isNoTarget = (address: string): boolean => isIn(NO_TARGETS, address);
