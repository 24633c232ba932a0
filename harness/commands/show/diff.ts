import { ignoredSettings } from '../../config/explain/ignored-keys.ts';
import { shortName } from '../../kernel/networkd/paths.ts';
import { linkNamed } from '../../kernel/state.ts';
import { TABLE_NAMES } from '../../kernel/tables/registry.ts';
import { SHOWN_IF_SET, steadyAttributes } from '../../network/compare/link-attributes.ts';
import { StableView } from '../../network/compare/stable-view.ts';
import { show } from '../../scenario/expect/links.ts';
import { groupBy, lookUp, toList, unique } from '../../support/text.ts';
import type { Recording, Refusal } from './recording.ts';

/** A line that some versions have and others lack. */
export interface Difference {
  table: string;
  line: string;
  /** The images that have it. */
  only: string[];
}

/** These follow from the driver and the kernel unless a file sets them, so they are compared within one backend. */
const OF_THE_BACKEND = /^permaddr|^altnames|_queues$|^g[sr]o_|^tso_|^parent(bus|dev)$/;

const oneBackend = (all: Recording[]) => unique(all.map(({ backend }) => backend)).length === 1;

/** What one image's `ip` prints and another's does not, or prints in another form, is no difference of networkd's. */
function linkLines(recording: Recording, all: Recording[]): string[] {
  return recording.state.links.flatMap((link) => {
    const twins = all.flatMap(({ state }) => linkNamed(state, link.ifname) ?? []).map(steadyAttributes);
    if (twins.length < all.length) return [`${link.ifname} ${link.kind ?? ''}`.trim()];
    return Object.entries(steadyAttributes(link)).flatMap(([key, value]) => {
      const comparable = SHOWN_IF_SET.includes(key) || twins.every((twin) => typeof twin[key] === typeof value);
      const foreign = OF_THE_BACKEND.test(key) && !oneBackend(all);
      return comparable && !foreign ? [`${link.ifname} ${key} ${show(value)}`] : [];
    });
  });
}

/** An image's `ip` may be too old to show an attribute. Its networkd then tells that it never set it. */
function unshownLines(recording: Recording, all: Recording[]): string[] {
  const keysOf = ({ state }: Recording, name: string) => Object.keys(linkNamed(state, name) ?? {});
  const showsLess = (name: string) =>
    all.some((other) => keysOf(other, name).some((key) => !keysOf(recording, name).includes(key)));
  return ignoredSettings(recording)
    .filter(({ name, unit }) => unit.path.endsWith('.netdev') && showsLess(name))
    .map(({ name, subject }) => `${name} ignores ${subject}`);
}

/** A VM has a kernel of its own, which sizes its buffers and tables otherwise. */
function sysctlLines(recording: Recording, all: Recording[]): string[] {
  const oneKernel = unique(all.map(({ backend }) => backend === 'vm')).length === 1;
  return Object.entries(recording.allSysctls)
    .filter(([name]) => all.every(({ allSysctls }) => name in allSysctls) && !name.endsWith('_count'))
    .filter(([name]) => oneKernel || /\.(conf|neigh)\.|\.ip_forward$/.test(name))
    .map(([name, value]) => `${name} = ${value}`);
}

function networkdLines(recording: Recording): string[] {
  return recording.state.links.flatMap((link) => {
    const status = recording.state.networkd[link.ifname];
    if (!status) return [];
    const lists = (['dns', 'domains', 'route-domains', 'ntp'] as const).flatMap((key) =>
      toList(status[key]).map((value) => `${key} ${value}`),
    );
    // That a link goes on waiting for a router, or gives up, changes no table.
    const setup = lookUp(recording.waiting, link.ifname)?.what === 'router' ? 'configured' : status.setup;
    return [
      setup,
      ...(status.file ? [`file ${shortName(status.file).replace(/^\/lib/, '/usr/lib')}`] : []),
      ...lists,
    ].map((text) => `${link.ifname} ${text}`);
  });
}

function linesOf(recording: Recording, all: Recording[]): Map<string, Set<string>> {
  const view = new StableView(recording.state, recording.files);
  const sections: [string, string[]][] = [
    ['links', [...linkLines(recording, all), ...unshownLines(recording, all)]],
    ...TABLE_NAMES.map((name): [string, string[]] => [name, view.lines(name)]),
    ['sysctl', sysctlLines(recording, all)],
    ['networkd', networkdLines(recording)],
  ];
  return new Map(sections.map(([table, lines]) => [table, new Set(lines)]));
}

/** `repeats` has one or more recordings of each version. A line that comes and goes on any one version is no difference. */
export function differences(repeats: Recording[][]): Difference[] {
  const all = repeats.flat();
  const seen = repeats.map((recordings) => ({
    image: String(recordings[0]?.image),
    runs: recordings.map((recording) => linesOf(recording, all)),
  }));
  return [...(seen[0]?.runs[0]?.keys() ?? [])].flatMap((table) =>
    unique(seen.flatMap(({ runs }) => [...(runs[0]?.get(table) ?? [])]))
      .sort()
      .flatMap((line) => {
        const has = (lines: Map<string, Set<string>>) => lines.get(table)?.has(line);
        const having = seen.filter(({ runs }) => runs.some(has));
        const differs = having.length < seen.length && having.every(({ runs }) => runs.every(has));
        return differs ? [{ table, line, only: having.map(({ image }) => image) }] : [];
      }),
  );
}

export const refusalDifferences = (refusals: Refusal[]): Difference[] =>
  [...groupBy(refusals, ({ trouble }) => trouble)].map(([line, same]) => ({
    table: 'renderer',
    line,
    only: same.map(({ image }) => String(image)),
  }));
