import fc from 'fast-check';
import { expect, test } from 'vitest';
import { messageOf } from '../errors.ts';
import { checksFrom } from '../expect/blocks.ts';
import { boot } from '../index.ts';
import { CLASS_WORDS, QDISC_WORDS } from '../test/tc-words.ts';
import { lines } from '../text.ts';
import { findAll } from './match.ts';
import { tables } from './tables.ts';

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
function additions() {
  const links = [...draw(QDISC_WORDS).entries()].map(([index, words]) => {
    const place = /^(ingress|clsact)/.test(words) ? '' : 'root handle 1:';
    return { dev: `q${index}`, words: `dev q${index} ${place} ${words}` };
  });
  const roots = Object.keys(CLASS_WORDS).map((kind) => ({ dev: kind, words: `dev ${kind} root handle 1: ${kind}` }));
  const classes = draw(CLASS_WORDS).map(
    (words, index) => `dev ${words.split(' ')[0]} parent 1: classid 1:${index + 1} ${words}`,
  );
  const all = [...links, ...roots];
  return { links: all.map(({ dev }) => dev), qdiscs: all.map(({ words }) => words), classes };
}

const batch = (program: string, commands: string[]) => `${program} -batch - <<'END'\n${commands.join('\n')}\nEND`;

test.each(VERSIONS)(
  'what tc is told and what it prints both describe the entry, on %i',
  { timeout: 180_000 },
  async (systemd) => {
    const { links, ...added } = additions();
    await using box = await boot({ systemd, backend: 'vm', links: [], files: {} });
    const run = async (command: string) => {
      const { status, stdout, stderr } = await box.exec(command);
      expect(status, stderr).toBe(0);
      return stdout;
    };
    await run(
      batch(
        'ip',
        links.map((name) => `link add name ${name} numtxqueues 2 type dummy`),
      ),
    );
    await run(
      batch('tc -force', [
        ...added.qdiscs.map((words) => `qdisc add ${words}`),
        ...added.classes.map((words) => `class add ${words}`),
      ]),
    );
    const show = (listings: string[]) => run(['tc', 'tc -details'].map((tc) => batch(tc, listings)).join('\n'));
    const printed = {
      qdiscs: await show(['qdisc show']),
      classes: await show(Object.keys(CLASS_WORDS).map((name) => `class show dev ${name}`)),
    };
    const state = await box.state();

    const faults: string[] = [];
    for (const name of ['qdiscs', 'classes'] as const) {
      const table = tables[name];
      const whole = lines(printed[name]).map((line) => `${line} (whole)`);
      expect(whole.length).toBeGreaterThanOrEqual(2 * added[name].length);
      for (const line of [...added[name], ...whole, ...state[name].map(table.print)]) {
        try {
          const { pattern = {} } = checksFrom({ [name]: [line] })[0] ?? {};
          const near = state[name].filter(({ dev }) => dev === pattern.dev).map(table.print);
          for (const absent of [false, true])
            if (findAll(table, pattern, state[name], absent).length === 0) faults.push(`${line} is none of ${near}`);
        } catch (error) {
          faults.push(`${line}: ${messageOf(error)}`);
        }
      }
    }
    expect([...new Set(faults)]).toEqual([]);
    await box.expect(added);
    for (const name of ['qdiscs', 'classes'] as const)
      await expect(box.expect({ absent: { [name]: added[name].slice(0, 1) } })).rejects.toThrow(added[name][0]?.trim());
  },
);
