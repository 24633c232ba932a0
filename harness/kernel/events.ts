import { InputError } from '../support/errors.ts';
import { didYouMean, lookUp, words } from '../support/text.ts';
import type { Entry } from './grammar.ts';
import { matches } from './table.ts';
import { type TableName, tables } from './tables/registry.ts';
import { readPrinted } from './tables/routes.ts';
import { linkName, oneOf } from './values.ts';

export type Change =
  { table: TableName; entry: Entry; deleted: boolean } | { link: string; change: string; ifindex?: number };

/** A notification from the kernel. `ms` counts from the first one. */
export type KernelEvent = Change & { ms: number };

const NOUNS: Record<string, TableName> = {
  route: 'routes',
  address: 'addresses',
  rule: 'rules',
  neighbour: 'neighbours',
  nexthop: 'nexthops',
};

const LABELS: Record<string, TableName> = {
  ROUTE: 'routes',
  ADDR: 'addresses',
  RULE: 'rules',
  NEIGH: 'neighbours',
  NEXTHOP: 'nexthops',
};

const linkChange = oneOf('something that happens to a link', 'added deleted up down carrier no-carrier');

/** Reads an event as a scenario names it: `route default via 192.0.2.1`, `deleted address ...`, `link eth0 down`. */
export function parseChange(text: string): Change {
  const tokens = words(text);
  const deleted = tokens[0]?.toLowerCase() === 'deleted';
  const [first = '', ...rest] = tokens.slice(deleted ? 1 : 0);
  const noun = first.toLowerCase();
  if (noun === 'link') {
    if (rest.length !== (deleted ? 1 : 2)) throw new InputError(`expected "link NAME CHANGE", not "${text}"`);
    return { link: linkName(rest[0] ?? ''), change: linkChange(rest[1] ?? 'deleted') };
  }
  const table = lookUp(NOUNS, noun);
  if (table) return { table, deleted, entry: tables[table].parse(rest.join(' ')) };
  const known = ['link', ...Object.keys(NOUNS)];
  throw new InputError(`an event starts with one of ${known.join(', ')}, not "${first}"${didYouMean(first, known)}`);
}

export function printChange(change: Change): string {
  if ('link' in change) return `link ${change.link} ${change.change}`;
  const table = tables[change.table];
  return `${change.deleted ? 'deleted ' : ''}${table.noun} ${table.print(change.entry)}`;
}

export function sameChange(pattern: Change, event: Change, absent: boolean): boolean {
  if ('link' in pattern) {
    if (!('link' in event) || event.link !== pattern.link) return false;
    // To whoever forbids a bounce, a link that lost its carrier went down.
    return event.change === pattern.change || (absent && pattern.change === 'down' && event.change === 'no-carrier');
  }
  if ('link' in event || event.table !== pattern.table || event.deleted !== pattern.deleted) return false;
  // A notification of a rule without addresses does not show its family.
  const entry = event.entry.family ? event.entry : { ...event.entry, family: pattern.entry.family };
  return matches(tables[pattern.table], pattern.entry, entry, absent);
}

interface KnownLink {
  up: boolean;
  carrier: boolean;
  name: string;
  /** In all but a link's own notifications, `ip monitor` sticks to the name that it first knew the link by. */
  firstName: string;
}

/** Turns the lines of `ip -oneline -tshort monitor label` into events. */
export class EventReader {
  readonly events: KernelEvent[] = [];
  /** Why `events` is not the whole story, if it is not. */
  gap: string | undefined;
  readonly #links = new Map<number, KnownLink>();
  #start: number | undefined;

  /** Names a link that was there, and down, before the first notification. */
  know(index: number, name: string): void {
    this.#links.set(index, { up: false, carrier: false, name, firstName: name });
  }

  /** The text with the names that its links have now. Only an address comes with its link's index. */
  #withNames(text: string): string {
    const nameOf = (printed: string) => {
      const [link, another] = [...this.#links.values()].filter(({ firstName }) => firstName === printed);
      if (another) this.gap = `two links have had the name ${printed}, and a notification does not tell which it means`;
      return link?.name ?? printed;
    };
    return text
      .replace(/^(\d+): (\S+)/, (_, index, printed) => `${index}: ${this.#links.get(Number(index))?.name ?? printed}`)
      .replace(/(?<=\bdev )\S+/g, nameOf);
  }

  read(line: string): void {
    const [, time, label = '', deleted, rest = ''] =
      /^(?:\[([\d:.T-]+)\] ?)?\[([A-Z]+)\](Deleted )?(.*)/.exec(line) ?? [];
    if (line.includes('No buffer space')) this.gap = 'the kernel dropped notifications';
    if (!label) return;
    const now = time ? Date.parse(`${time}Z`) : 0;
    this.#start ??= now;
    try {
      for (const change of this.#changes(label, deleted !== undefined, rest)) {
        this.events.push({ ...change, ms: now - this.#start });
      }
    } catch {
      this.gap = `a notification could not be read: ${line}`;
    }
  }

  #changes(label: string, deleted: boolean, printed: string): Change[] {
    if (label === 'LINK') return this.#linkChanges(deleted, printed);
    const text = this.#withNames(printed);
    const table = LABELS[label];
    // A bridge's forwarding entries arrive as neighbours with no address.
    if (!table || (table === 'neighbours' && /^(dev|\?\?\?|lladdr|miss)\s/.test(text.trim()))) return [];
    const entry = table === 'routes' ? readPrinted(text) : tables[table].parse(text, true);
    return [{ table, deleted, entry }];
  }

  #linkChanges(deleted: boolean, text: string): Change[] {
    const [, index, link, flagList = ''] = /^(\d+): ([^:@\s]+)\S* <([^>]*)>/.exec(text) ?? [];
    // A bridge reports on its ports with messages of the same form, but with no group.
    if (!link || !text.includes(' group ')) return [];
    const before = this.#links.get(Number(index));
    if (deleted) {
      this.#links.delete(Number(index));
      return [{ link, change: 'deleted' }];
    }
    const flags = flagList.split(',');
    const up = flags.includes('UP');
    const carrier = up && flags.includes('LOWER_UP') && !flags.includes('NO-CARRIER');
    this.#links.set(Number(index), { up, carrier, name: link, firstName: before?.firstName ?? link });
    const changes = [
      !before && 'added',
      up && !before?.up && 'up',
      carrier !== (before?.carrier ?? false) && (carrier ? 'carrier' : 'no-carrier'),
      !up && before?.up && 'down',
    ];
    return changes.flatMap((change) => (change ? [{ link, change, ifindex: Number(index) }] : []));
  }
}
