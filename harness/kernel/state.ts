import type { KernelEvent } from './events.ts';
import type { Entry } from './grammar.ts';
import type { Link } from './links.ts';
import type { LinkStatus } from './networkd/link-status.ts';
import type { LogLine } from './networkd/log.ts';
import { type TableName, tables } from './tables/registry.ts';

/** The kernel's tables and networkd's account of them, at one moment. */
export interface State extends Record<TableName, Entry[]> {
  links: Link[];
  /** By the link's name. Empty while networkd is stopped. */
  networkd: Record<string, LinkStatus>;
  /** Everything since networkd first started. */
  log: LogLine[];
  events: KernelEvent[];
  /** Why `events` is incomplete, if it is. */
  eventGap?: string | undefined;
}

const configuredCache = new WeakMap<Entry[], Entry[]>();

/** A table without what the kernel adds by itself. */
export function configured(state: State, name: TableName): Entry[] {
  const entries =
    configuredCache.get(state[name]) ?? state[name].filter((entry) => !tables[name].automatic(entry, state));
  configuredCache.set(state[name], entries);
  return entries;
}

export const linkNamed = (state: Pick<State, 'links'>, name: unknown): Link | undefined =>
  state.links.find((link) => link.ifname === name);
