import { InputError } from '../../../support/errors.ts';
import { lookUp } from '../../../support/text.ts';
import * as v from '../../values.ts';
import * as o from './option.ts';
import * as u from './units.ts';

// biome-ignore format: a table
const ROUND_TRIPS = {
  datacentre: '100us', lan: '1ms', metro: '10ms', regional: '30ms', internet: '100ms', oceanic: '300ms',
  satellite: '1s', interplanetary: '1000s',
};

const SYNONYMS: Record<string, string[]> = {
  unlimited: ['bandwidth', 'unlimited'],
  diffserv: ['diffserv4'],
  ...Object.fromEntries(Object.entries(ROUND_TRIPS).map(([name, time]) => [name, ['rtt', time]])),
};

interface Framing {
  adds?: number;
  cells?: string;
  mpu?: string;
}

const overAtm = (adds: number): Framing => ({ adds, cells: 'atm' });

// biome-ignore format: a table
const FRAMINGS: Record<string, Framing> = {
  'ipoa-vcmux': overAtm(8), 'ipoa-llcsnap': overAtm(16), 'bridged-vcmux': overAtm(24), 'bridged-llcsnap': overAtm(32),
  'pppoa-vcmux': overAtm(10), 'pppoa-llc': overAtm(14), 'pppoe-vcmux': overAtm(32), 'pppoe-llcsnap': overAtm(40),
  'pppoe-ptm': { adds: 30, cells: 'ptm' }, 'bridged-ptm': { adds: 22, cells: 'ptm' }, 'ether-vlan': { adds: 4 },
  ethernet: { adds: 38, mpu: '84' }, docsis: { adds: 18, cells: 'noatm', mpu: '64' }, conservative: overAtm(48),
  atm: { cells: 'atm' }, ptm: { cells: 'ptm' }, noatm: { cells: 'noatm' },
};

const overhead: v.Value = (text) => {
  if (/^-?\d+$/.test(text) && Number(text) >= -64 && Number(text) <= 256) return String(Number(text));
  throw new InputError(`"${text}" is not an overhead from -64 to 256`);
};

/** The words for framing add up or override each other, in their order. */
function respell(tokens: string[]): string[] {
  const others: string[] = [];
  let { adds, cells, mpu }: Framing = {};
  for (let token = tokens.shift(); token !== undefined; token = tokens.shift()) {
    const key = token.toLowerCase();
    const framing = lookUp(FRAMINGS, key);
    if (key === 'conservative') adds = 0;
    if (key === 'raw') [adds, cells] = [adds && 0, cells && 'noatm'];
    if (framing) {
      if (framing.adds) adds = (adds ?? 0) + framing.adds;
      [cells, mpu] = [framing.cells ?? cells, framing.mpu ?? mpu];
    } else if (key === 'overhead' && tokens[0]) adds = Number(overhead(tokens.shift() ?? ''));
    else if (key === 'mpu' && tokens[0]) mpu = tokens.shift();
    else if (/^(dev|bandwidth)$/.test(key)) others.push(token, ...tokens.splice(0, 1));
    else others.push(...(lookUp(SYNONYMS, key) ?? [token]));
  }
  const framed = [cells, adds !== undefined && ['overhead', String(adds)], mpu && ['mpu', mpu]];
  return [...framed.flatMap((part) => part || []), ...others];
}

const bandwidth: v.Value = (text) =>
  /^unlimited$/i.test(text) || u.rate(text) === '0bit' ? 'unlimited' : u.rate(text);

export const cake: o.Kind = {
  options: {
    bandwidth: { ...o.rate, value: bandwidth },
    'autorate-ingress': {},
    ...o.choice('besteffort precedence diffserv3 diffserv4 diffserv8'),
    ...o.choice('flowblind srchost dsthost hosts flows dual-srchost dual-dsthost triple-isolate'),
    ...o.choice('nat nonat'),
    ...o.choice('wash nowash'),
    ...o.choice('ingress', 'egress'),
    ...o.choice('no-ack-filter ack-filter ack-filter-aggressive'),
    ...o.choice('split-gso no-split-gso'),
    rtt: o.time,
    raw: {},
    ...o.choice('atm ptm', 'noatm'),
    overhead: { value: overhead },
    mpu: o.orZero({ value: v.atMost(256, v.decimal) }),
    memlimit: o.orZero(o.size),
    fwmark: o.orZero({ value: (text) => v.hex(v.atMost(2 ** 32 - 1, v.integer)(text)) }),
  },
  unseen: 'via-ethernet',
  respell,
};
