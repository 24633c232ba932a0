import { timespanOf } from '../../../scenario/systemd-files.ts';
import { lookUp, unique, words } from '../../../support/text.ts';
import { between, type Convert, number, same } from '../attribute-values.ts';
import { BOND_CONDITIONS } from './bond-conditions.ts';
import { declareBridgePorts } from './bridge-ports.ts';
import { type Device, declareAttribute, type LinksOf } from './device.ts';
import { isTrue, type Value } from './value.ts';

const onOrOff: Convert = (text) => (isTrue(text) ? '1' : '0');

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

/** `ip` has no one way to show `none`. */
const validation: Convert = (text) =>
  /^(none|0)$/.test(text) ? undefined : choice('none active backup all filter filter_active filter_backup')(text);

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
    ['up-delay updelay', 'updelay', time('ms', 1)],
    ['down-delay downdelay', 'downdelay', time('ms', 1)],
    ['primary', 'primary', same],
    ['gratuitous-arp gratuitious-arp num-grat-arp num-unsol-na', 'num_peer_notif', between(1, 255)],
    ['packets-per-member packets-per-slave', 'packets_per_slave', between(0, 65535)],
    ['resend-igmp', 'resend_igmp', between(0, 255)],
    ['learn-packet-interval lp-interval', 'lp_interval', time('s', 1000)],
    ['all-members-active all-slaves-active', 'all_slaves_active', onOrOff],
    ['arp-validate', 'arp_validate', validation],
    ['arp-all-targets', 'arp_all_targets', choice('any all')],
    ['arp-ip-targets arp-ip-target', 'arp_ip_target', same],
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

/** The targets are a list, or one text with commas or spaces. */
function declareTargets({ collector, link }: Device, value: Value): void {
  const targets = [value, ...value.items].flatMap((each) => words(each.read()?.replaceAll(',', ' ') ?? ''));
  if (targets.length > 0) collector.declare(value.place, { links: { [link]: { arp_ip_target: unique(targets) } } });
}

/** Declares the parameters of a bond or a bridge, in the spelling of any format. */
export function declareParameters(device: Device, kind: string, parameters: Value | undefined, linksOf: LinksOf): void {
  const known = [...(parameters?.keys ?? [])].flatMap(([key, value]) => {
    const name = key.replaceAll('_', '-').replace(`${kind}-`, '');
    const row = lookUp(PARAMETERS, kind)?.find(([keys]) => words(keys).includes(name));
    return row ? { value, attribute: row[1], convert: row[2] } : [];
  });
  const given = Object.fromEntries(
    known.map(({ value, attribute, convert }) => [attribute, convert(value.scalar ?? '')]),
  );
  const onlyLinkOf: Convert = (id) => (linksOf(id).length === 1 ? linksOf(id)[0] : undefined);
  for (const { value, attribute, convert } of known) {
    const why = lookUp(BOND_CONDITIONS, attribute)?.(given, given[attribute] ?? '');
    if (why) value.skip(why);
    else if (attribute === 'arp_ip_target') declareTargets(device, value);
    else declareAttribute(device, value, attribute, attribute === 'primary' ? onlyLinkOf : convert);
  }
  if (kind === 'bridge' && parameters) declareBridgePorts(device, parameters, linksOf);
}
