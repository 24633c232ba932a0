import { InputError, type Place } from '../../support/errors.ts';
import { didYouMean } from '../../support/text.ts';

/** An error fails a check. A warning does so only under `--strict`. */
export type Level = 'error' | 'warning';

const error = (kind: string) => ({ level: 'error' as Level, kind });
const warning = (kind: string) => ({ level: 'warning' as Level, kind });

/**
 * The stable code of each finding, with its level and the broader word that reports call its `kind`.
 * A code is never renamed, since users' files name it. `docs/reference/findings.md` has an entry for each.
 */
export const CODES = {
  // What the machine lacks, where no cause is proved.
  'address-missing': error('missing'),
  'route-missing': error('missing'),
  'rule-missing': error('missing'),
  'entry-missing': error('missing'),
  'link-missing': error('expected'),
  'wrong-value': error('expected'),
  'not-switched-off': error('present'),

  // Proved causes. All that one accounts for has its code, and keeps its own kind.
  'gateway-unreachable': error('missing'),
  'no-carrier': error('missing'),
  'file-unreadable': error('missing'),
  'port-in-use': error('link'),
  'link-down': error('link'),

  // networkd and the renderer.
  'link-failed': error('link'),
  'never-settles': error('unsettled'),
  'networkd-crashed': error('crash'),
  'step-failed': error('step'),
  'renderer-refused': error('renderer'),
  'renderer-crashed': error('renderer'),
  'lost-by-renderer': error('missing'),
  'renderer-warning': warning('renderer'),
  'networkd-warning': warning('link'),

  // What the files say, and what becomes of it.
  'line-ignored': error('ignored'),
  'input-ignored': error('ignored'),
  'value-overwritten': error('replaced'),
  'file-unused': error('unused'),
  'file-not-loaded': error('unused'),
  'setting-unused': error('unused'),
  'netdev-missing': error('unused'),
  'networkd-masked': error('unused'),
  'prefix-not-delegated': error('missing'),
  deprecated: warning('ignored'),
  'line-redundant': warning('ignored'),
  'value-assumed': warning('ignored'),
  'setting-overruled': warning('replaced'),
  'link-unmanaged': warning('unused'),
  'file-redundant': warning('unused'),

  // The boot.
  'boot-hangs': error('hangs'),
  'boot-may-wait': warning('hangs'),

  // Traffic.
  'neighbour-unreachable': error('traffic'),
  'route-dead-end': error('traffic'),
  'no-answer': error('traffic'),
  'lease-unusable': error('traffic'),
  'frames-not-carried': error('traffic'),
  'not-forwarded': error('traffic'),
  'tunnel-drops': error('traffic'),
  'no-default-route': error('traffic'),
  'ambiguous-route': warning('traffic'),
  'rule-without-effect': warning('traffic'),
  'not-translated': warning('traffic'),
  'one-way-forwarding': warning('traffic'),
  'asymmetric-reply': warning('traffic'),
  'bridge-down': warning('traffic'),
  'shadowed-route': warning('traffic'),
  'table-without-rule': warning('traffic'),
  'name-server-unreachable': warning('traffic'),
  'endpoint-unreachable': warning('traffic'),
  'peer-not-routed': warning('traffic'),
  'forwarding-off': warning('traffic'),
  'not-announced': warning('traffic'),
  'no-prefix': warning('traffic'),
  'mtu-mismatch': warning('traffic'),
  'vlan-one-way': warning('traffic'),
  'vlans-not-filtered': warning('traffic'),

  // A change.
  'not-applied': error('unapplied'),
  'cut-off': error('traffic'),
  'left-over': warning('left'),

  // Disturbances.
  'lost-on-restart': warning('lost'),
  'lost-on-reload': warning('lost'),
  'lost-on-reconfigure': warning('lost'),
  'lost-on-link-down': warning('lost'),
  'lost-on-replug': warning('lost'),
  'lost-on-renewal': warning('lost'),
  'lost-on-late-cable': warning('lost'),
};

export type Code = keyof typeof CODES;

/** A code as the user has written it. */
export function codeNamed(name: string, place?: Place): Code {
  if (Object.hasOwn(CODES, name)) return name as Code;
  const hint = didYouMean(name, Object.keys(CODES)) || '; a finding shows its code in brackets';
  throw new InputError(`no finding has the code "${name}"${hint}`, place);
}
