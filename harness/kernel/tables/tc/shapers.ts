import { InputError } from '../../../support/errors.ts';
import type { Entry } from '../../grammar.ts';
import * as v from '../../values.ts';
import * as o from './option.ts';
import * as u from './units.ts';

const layer = v.oneOf('a link layer', 'ethernet atm adsl');

const linklayer: o.Option = { value: (text) => layer(text).replace('adsl', 'atm'), fallback: 'ethernet' };

const bytesPerMicrosecond = (entry: Entry, name: string) => o.numberOf(entry[name]) / 8e6;

/** What tbf counts for `bytes`, with the overhead and ATM's cells. */
function onTheWire(bytes: number, entry: Entry): number {
  const framed = Math.max(bytes + o.numberOf(entry.overhead), o.numberOf(entry.mpu));
  return entry.linklayer === 'atm' ? Math.ceil(framed / 48) * 53 : framed;
}

/** The kernel holds a bucket as the time that it takes to send, which `tc` cuts to 1 us or rounds up to 64 ns. */
const bucket = (rate: string, aliases: string[], held = (bytes: number, _entry: Entry) => bytes): o.Option => ({
  aliases,
  show: u.showSize,
  value(text) {
    if (/\/(?!1$)/.test(text)) throw new InputError(`the kernel does not report the cell size in "${text}"`);
    return u.size(text.replace(/\/1$/, ''));
  },
  same(wanted, found, entry) {
    const bytes = held(o.numberOf(wanted), entry);
    const step = bytesPerMicrosecond(entry, rate);
    return o.printsAs(u.printedSize, bytes - 2 * step - 1, bytes + 0.065 * step, found);
  },
});

/** The kernel holds a limit in whole bytes, from which `tc` works the latency out again. */
const latency: o.Option = {
  ...o.time,
  aliases: ['latency'],
  hidden: (entry) => entry.limit !== undefined,
  same(wanted, found, entry) {
    const [given, burst] = [o.numberOf(wanted), o.numberOf(entry.burst)];
    const lost = (1 + onTheWire(burst, entry) - burst) / bytesPerMicrosecond(entry, 'rate');
    return o.printsAs(u.printedTime, given - lost - 1, given + 2, found);
  },
};

export const tbf: o.Kind = {
  options: {
    rate: o.rate,
    burst: bucket('rate', ['buffer', 'maxburst'], onTheWire),
    mpu: o.detail(o.orZero(o.size)),
    peakrate: o.orZero(o.rate),
    minburst: { ...bucket('peakrate', ['mtu'], onTheWire), hidden: (entry) => !entry.peakrate },
    lat: latency,
    limit: { ...o.size, detail: (entry) => entry.lat !== undefined },
    overhead: o.orZero(o.decimal),
    linklayer,
  },
};

export const htb: o.Kind = {
  options: {
    r2q: o.decimal,
    default: { value: v.hexadecimal },
    direct_packets_stat: o.count,
    ver: o.detail({ value: v.anyWord }),
    direct_qlen: o.decimal,
    offload: {},
  },
  unseen: 'debug',
};

const hasChildren = (entry: Entry) => entry.prio === undefined;

export const htbClass: o.Kind = {
  options: {
    prio: { value: v.atMost(7, v.decimal), hidden: hasChildren },
    quantum: o.detail({ ...o.decimal, hidden: hasChildren }),
    rate: o.rate,
    overhead: o.orZero(o.decimal),
    ceil: o.rate,
    linklayer,
    burst: bucket('rate', ['buffer', 'maxburst']),
    cburst: bucket('ceil', ['cbuffer', 'cmaxburst']),
    mpu: o.detail(o.orZero(o.size)),
    level: o.detail(o.orZero(o.decimal)),
  },
  unseen: 'mtu',
  // iproute2 6.15 prints no space between a bucket and `mpu`.
  respell: (tokens) => tokens.flatMap((token) => token.split(/(?<=\/\d+)(?=mpu$)/)),
};
