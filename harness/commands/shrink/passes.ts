import type { Json } from '../../kernel/grammar.ts';
import type { Path } from '../../support/yaml/yaml-file.ts';
import { byRows, type Split, type Splitter } from './split.ts';
import { byLayout, bySections, bySettings } from './split-networkd-file.ts';
import { byItemsAt } from './split-renderer-input.ts';

/** One way to cut up a scenario's data. */
export interface Pass {
  name: string;
  splitter(spec: Json): Split<Json>;
}

interface Node {
  path: Path;
  value: unknown;
}

const nodesOf = (value: unknown, path: Path = []): Node[] =>
  Object.entries(value && typeof value === 'object' ? value : {})
    .filter(([, child]) => child !== undefined)
    .flatMap(([key, child]) => [{ path: [...path, key], value: child }, ...nodesOf(child, [...path, key])]);

/** A copy in which the value at each of these paths is replaced, or is gone if there is nothing to replace it. */
export function edited(spec: Json, edits: Node[]): Json {
  const byPath = new Map(edits.map(({ path, value }) => [path.join('\0'), value]));
  const copy = (value: unknown, path: Path): unknown => {
    if (byPath.has(path.join('\0'))) return byPath.get(path.join('\0'));
    if (!value || typeof value !== 'object') return value;
    const entries = Object.entries(value)
      .map(([key, child]) => [key, copy(child, [...path, key])])
      .filter(([, child]) => child !== undefined);
    return Array.isArray(value) ? entries.map(([, child]) => child) : Object.fromEntries(entries);
  };
  return copy(spec, []) as Json;
}

export const without = (spec: Json, paths: Path[]): Json =>
  edited(
    spec,
    paths.map((path) => ({ path, value: undefined })),
  );

/** A path as text for the patterns below. A file's name may have dots and slashes, but no control character. */
const spell = ({ path }: Node) => path.join('\t');

const EXPECT = /^(steps\t\d+\t)?expect\b/;
const FILE = /(^|\t)files\t[^\t]+$/;
const FILE_TEXT = /(^|\t)files\t[^\t]+(\ttext|\tbase64)?$/;
const INPUT = /^(render|steps\t\d+\tapply)\tinput(\t\d+)?$/;
const TABLE = /\t(addresses|routes|rules|nexthops|neighbours)(\t\d+)?$/;
/** These say where and how the scenario is judged, and are no part of what is shrunk. */
const SETTING = /^(name|systemd|backend|timeout|render\t(with|image))$|expect(\t\d+)?\t(systemd|renderer|peer)$/;

const ofValues = (name: string, wanted: (path: string, depth: number) => boolean): Pass => ({
  name,
  splitter(spec) {
    const parts = nodesOf(spec)
      .filter((node) => !SETTING.test(spell(node)) && wanted(spell(node), node.path.length))
      .map(({ path }) => path);
    return { parts, without: (removed) => without(spec, [...removed] as Path[]) };
  },
});

const ofTexts = (name: string, where: RegExp, splitter: Splitter): Pass => ({
  name,
  splitter(spec) {
    const texts = nodesOf(spec)
      .filter((node) => typeof node.value === 'string' && where.test(spell(node)))
      .map(({ path, value }) => {
        const isCoded = path.at(-1) === 'base64';
        return { path, isCoded, split: splitter(isCoded ? atob(String(value)) : String(value)) };
      });
    return {
      parts: texts.flatMap(({ split }) => split.parts),
      without: (removed) =>
        edited(
          spec,
          texts.map(({ path, isCoded, split }) => {
            const text = split.without(removed);
            return { path, value: isCoded ? btoa(text) : text };
          }),
        ),
    };
  },
});

const DEPTHS = [1, 2, 3, 4, 5, 6, 7, 8, 9];

/** Large parts come before small ones, and expectations first, since each holds on to the lines that it needs. */
export const PASSES: Pass[] = [
  ...DEPTHS.map((at) => ofValues('expectations', (path, depth) => depth === at && EXPECT.test(path))),
  ofTexts('expectations', TABLE, byRows),
  ofValues('steps', (path) => /^(steps|before)(\t\d+)?$/.test(path) && path !== 'steps'),
  ofValues('files', (path) => FILE.test(path) || /^render(\tinput\t\d+)?$/.test(path)),
  ofTexts('comments', FILE_TEXT, byLayout),
  ofTexts('sections', FILE_TEXT, bySections),
  ofTexts('lines', FILE_TEXT, bySettings),
  ...DEPTHS.map((at) => ofTexts('input', INPUT, byItemsAt(at - 1))),
  ...DEPTHS.map((at) =>
    ofValues(
      'links',
      (path, depth) =>
        depth === at &&
        /^(links|hosts|steps\t\d+\t[^\t]+)\t/.test(path) &&
        !EXPECT.test(path) &&
        !/\b(files|apply)\t/.test(path),
    ),
  ),
];
