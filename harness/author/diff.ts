import { show } from '../expect/links.ts';
import { shortName, textOf } from '../scenario/files.ts';
import type { Json } from '../state/grammar.ts';
import type { Link } from '../state/links.ts';
import { linkNamed } from '../state/state.ts';
import { TABLE_NAMES } from '../state/tables.ts';
import { isMac } from '../state/values.ts';
import { lookUp, toList, unique } from '../text.ts';
import type { Sight } from './sight.ts';
import { StableView } from './stable.ts';

/** A line that some versions have and others lack. */
export interface Difference {
  table: string;
  line: string;
  /** The images that have it. */
  only: string[];
}

const NOISE =
  /index$|netnsid|_timer$|^(bridge|root)_id$|^designated_|^(id|no)$|^ad_(info|aggregator)|^topology|^permaddr|^active_slave|^altnames|_queues$|^g[sr]o_|^tso_/;

const flatten = (link: Link): Json => ({
  ...link,
  ...(link.port && typeof link.port === 'object'
    ? {
        port: undefined,
        ...Object.fromEntries(Object.entries(link.port).map(([key, value]) => [`port.${key}`, value])),
      }
    : {}),
});

/** What one image's `ip` prints and another's does not, or prints in another form, is no difference of networkd's. */
function linkLines(sight: Sight, all: Sight[]): string[] {
  const config = [...sight.files.values()].map(textOf).join().toLowerCase();
  return sight.state.links.flatMap((link) => {
    const twins = all.flatMap(({ state }) => linkNamed(state, link.ifname) ?? []).map(flatten);
    if (twins.length < all.length) return [`${link.ifname} ${link.kind ?? ''}`.trim()];
    return Object.entries(flatten(link)).flatMap(([key, value]) => {
      const comparable = key === 'master' || twins.every((twin) => typeof twin[key] === typeof value);
      const generated = isMac(String(value)) && !config.includes(String(value));
      // Which port of a bond is the active one depends on which came up first.
      const noise = (NOISE.test(key.replace('port.', '')) && key !== 'id') || /^(ACTIVE|BACKUP)$/.test(String(value));
      return comparable && !generated && !noise && value !== undefined ? [`${link.ifname} ${key} ${show(value)}`] : [];
    });
  });
}

function networkdLines(sight: Sight): string[] {
  return sight.state.links.flatMap((link) => {
    const status = sight.state.networkd[link.ifname];
    if (!status) return [];
    const lists = (['dns', 'domains', 'route-domains', 'ntp'] as const).flatMap((key) =>
      toList(status[key]).map((value) => `${key} ${value}`),
    );
    // That a link goes on waiting for a router, or gives up, changes no table.
    const setup = lookUp(sight.waiting, link.ifname)?.what === 'router' ? 'configured' : status.setup;
    return [
      setup,
      ...(status.file ? [`file ${shortName(status.file).replace(/^\/lib/, '/usr/lib')}`] : []),
      ...lists,
    ].map((text) => `${link.ifname} ${text}`);
  });
}

function linesOf(sight: Sight, all: Sight[]): Map<string, Set<string>> {
  const view = new StableView(sight.state, sight.files);
  const sections: [string, string[]][] = [
    ['links', linkLines(sight, all)],
    ...TABLE_NAMES.map((name): [string, string[]] => [name, view.lines(name)]),
    ['sysctl', Object.entries(sight.sysctl).map(([name, value]) => `${name} = ${value}`)],
    ['networkd', networkdLines(sight)],
  ];
  return new Map(sections.map(([table, lines]) => [table, new Set(lines)]));
}

export function differences(sights: Sight[]): Difference[] {
  const seen = sights.map((sight) => ({ image: String(sight.image), lines: linesOf(sight, sights) }));
  return [...(seen[0]?.lines.keys() ?? [])].flatMap((table) =>
    unique(seen.flatMap(({ lines }) => [...(lines.get(table) ?? [])]))
      .sort()
      .flatMap((line) => {
        const only = seen.filter(({ lines }) => lines.get(table)?.has(line)).map(({ image }) => image);
        return only.length < sights.length ? [{ table, line, only }] : [];
      }),
  );
}
