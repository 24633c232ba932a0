import type { Entry } from '../harness/kernel/grammar.ts';
import { tables } from '../harness/kernel/tables/registry.ts';
import type { Check } from '../harness/scenario/expect/check.ts';
import { checksFrom, type ExpectSpec } from '../harness/scenario/expect/registry.ts';

/** The block that says what a check says, with another value. */
function blockOf({ key, path, written, link }: Check, value: unknown): object {
  if (key === 'links' && !link) return { links: [written] };
  const below = path.slice(path.lastIndexOf(key) + 1);
  const keyed = /^(links|sysctl|networkd|route-get|dhcp-client|resolved|resolves|wireguard)$/.test(key);
  return { [key]: keyed ? below.reduceRight((inner, step) => ({ [step]: inner }), value) : [value] };
}

/** Values that no scenario of the catalogue has. */
function otherFields(pattern: Entry): Entry[] {
  const six = pattern.family === 'inet6';
  const others: Entry = {
    via: String(pattern.via).includes(':') ? '2001:db8:bad::1' : '198.18.0.1',
    dst: six ? '2001:db8:bad::/48' : '198.18.0.0/15',
    prefixlen: '19',
    metric: '31337',
    table: '31337',
    lookup: '31337',
    priority: '31337',
    id: '31337',
    vid: '3133',
    rate: '31337bit',
    lladdr: '02:ba:d0:00:00:01',
    mac: '02:ba:d0:00:00:01',
  };
  return Object.keys(others).flatMap((name) =>
    pattern[name] || (name === 'metric' && pattern.dst) ? [{ ...pattern, [name]: others[name] }] : [],
  );
}

function otherValues({ key, table, pattern, written, path }: Check): unknown[] {
  if (table && pattern) return otherFields(pattern).map(tables[table].print);
  if (key === 'order') return [(written as string[]).toReversed()];
  if (key === 'route-get') return ['dev eth0 metric 31337'];
  if (key === 'resolves') return ['198.18.0.1'];
  if (key === 'log') return [`${written} and more`];
  if (!/^(links|sysctl|networkd|dhcp-client)$/.test(key) || typeof path.at(-1) === 'number') return [];
  if (typeof written === 'boolean') return [!written];
  if (typeof written === 'number') return [written + 1];
  if (/^(flags|operstate|setup|operational)$/.test(String(path.at(-1)))) return [];
  return [Array.isArray(written) ? [...written, '198.18.0.1'] : 'other'];
}

/** Checks that must fail wherever `check` passes: its opposite, and the same with other values. */
export function falsified(check: Check): Check[] {
  const { systemd, renderer, peer, place, absent } = check;
  if (check.key === 'refused') return [];
  if (check.key === 'exactly') {
    // With nothing listed, whatever the scenario lists is one too many.
    const unlisted: Check['test'] = (seen) => {
      const listed = seen.beside.some(
        (other) =>
          other.key === check.written &&
          !other.absent &&
          !other.text.startsWith(MARK) &&
          other.test(seen).holds === true,
      );
      return listed ? check.test({ ...seen, beside: [] }) : { holds: false, actual: [] };
    };
    return [{ ...check, text: MARK + check.text, test: unlisted }];
  }
  const opposite = absent ? blockOf(check, check.written) : { absent: blockOf(check, check.written) };
  const blocks = [opposite, ...(absent ? [] : otherValues(check).map((value) => blockOf(check, value)))];
  return blocks
    .flatMap((block) => checksFrom(block as ExpectSpec))
    .map((each) => ({ ...each, text: MARK + each.text, systemd, renderer, peer, place }));
}

export const MARK = 'falsified: ';
