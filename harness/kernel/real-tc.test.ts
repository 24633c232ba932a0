/** @module-tag slow */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { boot } from '../index.ts';
import { tcScript } from '../network/settle/dump-tc.ts';
import { checksFrom } from '../scenario/expect/registry.ts';
import { messageOf } from '../support/errors.ts';
import { lines } from '../support/text.ts';
import { CLASS_WORDS, QDISC_WORDS } from '../test/tc-words.ts';
import type { Entry } from './grammar.ts';
import { findAll } from './match.ts';
import { tables } from './tables/registry.ts';

const [VERSIONS, SEED, RUNS] = [
  (process.env.TC_SYSTEMD ?? '257').split(',').map(Number),
  Number(process.env.TC_SEED ?? 1868),
  Number(process.env.TC_RUNS ?? 4),
];

const draw = (kinds: Record<string, fc.Arbitrary<string>>) =>
  Object.entries(kinds).flatMap(([kind, options], index) =>
    [...new Set(fc.sample(options, { seed: SEED + index, numRuns: RUNS }))].map((words) => `${kind} ${words}`),
  );

/** Each qdisc gets a link of its own. The classes of a kind share one. */
function additions(systemd: number) {
  // The tc of 247 has no horizon.
  const known = (words: string) => (systemd < 252 ? words.replace(/horizon(_\w+| \S+)/g, '') : words);
  const links = [...draw(QDISC_WORDS).entries()].map(([index, words]) => {
    const place = /^(ingress|clsact)/.test(words) ? '' : 'root handle 1:';
    return { dev: `q${index}`, words: `dev q${index} ${place} ${known(words)}` };
  });
  const roots = Object.keys(CLASS_WORDS).map((kind) => ({ dev: kind, words: `dev ${kind} root handle 1: ${kind}` }));
  const classes = draw(CLASS_WORDS).map(
    (words, index) => `dev ${words.split(' ')[0]} parent 1: classid 1:${index + 1} ${words}`,
  );
  const all = [...links, ...roots];
  return { links: all.map(({ dev }) => dev), qdiscs: all.map(({ words }) => words), classes };
}

const batch = (program: string, commands: string[]) => `${program} -batch - <<'END'\n${commands.join('\n')}\nEND`;

/** Adds everything in a namespace of its own, where udev and networkd have no work with the links, and lists it. */
function script({ links, qdiscs, classes }: ReturnType<typeof additions>): string {
  const show = (listings: string[]) => ['tc', 'tc -details'].map((tc) => batch(tc, listings));
  return [
    batch(
      'ip',
      links.map((name) => `link add name ${name} numtxqueues 2 type dummy`),
    ),
    batch('tc -force', [
      ...qdiscs.map((words) => `qdisc add ${words}`),
      ...classes.map((words) => `class add ${words}`),
    ]),
    'at() { shift; "$@"; }',
    tcScript('main', true),
    'echo ====',
    show(['qdisc show']),
    'echo ====',
    show(Object.keys(CLASS_WORDS).map((name) => `class show dev ${name}`)),
  ]
    .flat()
    .join('\n');
}

/** The lines that match no entry, or that would pass under `absent`. */
function unmatched(name: 'qdiscs' | 'classes', said: string[], entries: Entry[]): string[] {
  const table = tables[name];
  return said.flatMap((line) => {
    try {
      const { pattern = {} } = checksFrom({ [name]: [line] })[0] ?? {};
      if ([false, true].every((absent) => findAll(table, pattern, entries, absent).length > 0)) return [];
      return `${line} is none of ${entries.filter(({ dev }) => dev === pattern.dev).map(table.print)}`;
    } catch (error) {
      return `${line}: ${messageOf(error)}`;
    }
  });
}

test.each(VERSIONS)(
  'what tc is told and what it prints both describe the entry, on %i',
  async (systemd) => {
    const added = additions(systemd);
    await using box = await boot({ systemd, backend: 'vm', links: [], files: {} });
    const { stdout, stderr } = await box.exec(`unshare --net bash <<'SCRIPT'\n${script(added)}\nSCRIPT`);
    const refused = [...stderr.matchAll(/failed -:(\d+)/g)].map(
      ([, line]) => [...added.qdiscs, ...added.classes][Number(line) - 1],
    );
    expect.soft(refused, stderr).toEqual([]);
    const [dump = '', ...printed] = stdout.split('====\n');
    for (const [index, name] of (['qdiscs', 'classes'] as const).entries()) {
      const entries = tables[name].read(dump);
      const whole = lines(printed[index] ?? '').map((line) => `${line} (whole)`);
      expect(whole.length).toBeGreaterThanOrEqual(added[name].length);
      expect.soft(unmatched(name, [...added[name], ...whole, ...entries.map(tables[name].print)], entries)).toEqual([]);
    }
  },
  120_000,
);
