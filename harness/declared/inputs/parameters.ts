import { timespanOf } from '../../scenario/units.ts';
import { lookUp, words } from '../../text.ts';
import { type Convert, number, same } from '../convert.ts';
import { type Device, declareAttribute } from './device.ts';
import type { Value } from './value.ts';

const onOrOff: Convert = (text) => (/^(y|yes|true|on|1)$/i.test(text) ? '1' : '0');

/** The kernel's name of a choice, which the input may give by its number. */
const choice =
  (names: string): Convert =>
  (text) =>
    number(text) ? words(names)[Number(text)] : text;

/** A time in the kernel's unit. Zero leaves the kernel's default on some versions of systemd. */
const time =
  (bareUnit: string, kernelMs: number): Convert =>
  (text) => {
    const ms = timespanOf(/^[\d.]+$/.test(text) ? text + bareUnit : text);
    return ms ? String(Math.round(ms / kernelMs)) : undefined;
  };

/** By kind: the keys of version 2 and of version 1, and the attribute that they set. */
const PARAMETERS: Record<string, [keys: string, attribute: string, Convert][]> = {
  bond: [
    ['mode', 'mode', choice('balance-rr active-backup balance-xor broadcast 802.3ad balance-tlb balance-alb')],
    ['lacp-rate', 'ad_lacp_rate', choice('slow fast')],
    ['mii-monitor-interval miimon', 'miimon', time('ms', 1)],
    ['arp-interval', 'arp_interval', time('ms', 1)],
    ['min-links', 'min_links', number],
    ['transmit-hash-policy xmit-hash-policy', 'xmit_hash_policy', choice('layer2 layer3+4 layer2+3 encap2+3 encap3+4')],
    ['ad-select', 'ad_select', choice('stable bandwidth count')],
    ['fail-over-mac-policy fail-over-mac', 'fail_over_mac', choice('none active follow')],
    ['primary-reselect-policy primary-reselect', 'primary_reselect', choice('always better failure')],
  ],
  bridge: [
    ['stp', 'stp_state', onOrOff],
    ['priority bridgeprio', 'priority', (text) => (text === '0' ? undefined : same(text))],
    ['forward-delay fd', 'forward_delay', time('s', 10)],
    ['hello-time hello', 'hello_time', time('s', 10)],
    ['max-age maxage', 'max_age', time('s', 10)],
    ['ageing-time aging-time ageing', 'ageing_time', time('s', 10)],
  ],
};

/** Declares the main parameters of a bond or a bridge, in the spelling of any format. */
export function declareParameters(device: Device, kind: string, parameters: Value | undefined): void {
  for (const [key, value] of parameters?.keys ?? []) {
    const name = key.replaceAll('_', '-').replace(`${kind}-`, '');
    const row = lookUp(PARAMETERS, kind)?.find(([keys]) => words(keys).includes(name));
    if (row) declareAttribute(device, value, row[1], row[2]);
  }
}
