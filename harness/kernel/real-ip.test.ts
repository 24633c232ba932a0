import fc from 'fast-check';
import { test } from 'vitest';
import { boot } from '../index.ts';
import { lines, unique } from '../support/text.ts';
import { takeAllAsProvenInFile } from '../test/all-proven.ts';
import { GROUNDWORK, KINDS } from '../test/ip-entries.ts';
import { SLOW } from '../test/slow.ts';
import { VERSIONS } from '../test/support.ts';
import { findAll } from './match.ts';
import { expanded } from './table.ts';
import { tables } from './tables/registry.ts';
import { isLock } from './tables/route-metrics.ts';

takeAllAsProvenInFile();

const LISTINGS = {
  routes: 'ip route show table all',
  addresses: 'ip -oneline address show',
  rules: 'ip rule show; ip -6 rule show',
  neighbours: 'ip neighbour show nud all dev d0 | grep -v ^ff; ip neighbour show proxy',
  nexthops: 'ip nexthop show',
  fdb: "bridge fdb show | grep -E 'permanent|static'",
  vlans: 'bridge -compressvlans vlan show | grep [0-9]',
  mdb: 'bridge mdb show | grep permanent',
};

/** In a batch, `ip` reads a name that it has just seen as the last number. This deletes nothing, and has other names. */
const OTHER_NAMES = 'route delete default table local proto bird scope site tos CS7';

/** Runs the commands as one batch. Gives the indexes of those that failed, and what was said. */
async function batch(box, program, commands) {
  // The point is to try what this kernel takes. In plain text, the lines would have the box move to one that takes all.
  const encoded = Buffer.from(`${commands.join('\n')}\n`).toString('base64');
  const { stdout } = await box.exec(`base64 -d <<<${encoded} | ${program} -force -batch - 2>&1`);
  return { failed: [...stdout.matchAll(/^Command failed -:(\d+)/gm)].map(([, line]) => line - 1), said: stdout };
}

/** Creates `count` entries of each kind, and gives those that the kernel took. */
async function create(box, kinds, count) {
  const wanted = kinds.flatMap((kind, at) =>
    Array.from({ length: count }, (_, index) => at * count + index).map((n) => ({
      ...kind,
      line: fc.sample(kind.words(n), { seed: box.systemd * 1000 + n, numRuns: 1, unbiased: true })[0],
    })),
  );
  await batch(box, 'ip', GROUNDWORK);
  const result = { made: [], said: [] };
  for (const program of ['ip', 'ip -6', 'bridge']) {
    const own = wanted.filter((each) => each.program === program);
    const commands = own.flatMap(({ command, line }) => [
      program === 'bridge' ? '' : OTHER_NAMES,
      `${command} ${line}`,
    ]);
    const { failed, said } = await batch(box, program, commands);
    result.made.push(...own.filter((_, index) => !failed.includes(2 * index + 1)));
    result.said = unique([...result.said, ...lines(said).filter((line) => !line.startsWith('Command'))]);
  }
  return result;
}

/** The first line of each complaint about a block. */
const complaints = (box, block) =>
  box.expect(block).then(
    () => [],
    ({ message }) => lines(message).filter((line) => !line.startsWith(' ')),
  );

/** The words of a line that matches which could as well have another value. */
function ignoredWords(state, { table: name, line }) {
  const table = tables[name];
  const said = Object.entries(expanded(table, table.parse(line))[0]).filter(([word]) => !isLock(word));
  const matchesWith = (change) => findAll(table, { ...Object.fromEntries(said), ...change }, state[name]).length > 0;
  const ignored = said.filter(([word, value]) => typeof value === 'string' && matchesWith({ [word]: '77777' }));
  return ignored.map(([word]) => `${word} in ${line}`);
}

const TARGETS = [[257, 'the VM', 3], ...VERSIONS.map((systemd) => [systemd, 'any backend', 12])];

test.concurrent.for(TARGETS)(
  'on %i in %s, a line matches the entry that it makes, and so does the printed one',
  { timeout: 180_000, ...SLOW },
  async ([systemd, where, count], { expect }) => {
    await using box = await boot({ systemd, ...(where === 'the VM' && { backend: 'vm' }) });
    // networkd 252 aborts when it is told of a nexthop that has a gateway and no link.
    await box.step('stop');
    const kinds = KINDS.filter(({ since = 0 }) => since <= systemd);
    const { made: taken, said } = await create(box, kinds, count);
    const lacking = kinds.filter(({ words, optional }) => !optional && !taken.some((each) => each.words === words));
    if (box.backend === 'vm')
      expect
        .soft(
          lacking.map(({ name }) => name),
          said.join('\n'),
        )
        .toEqual([]);
    expect(lacking.length, said.join('\n')).toBeLessThan(kinds.length / 3);

    const names = Object.keys(LISTINGS).filter((name) => taken.some(({ table }) => table === name));
    const { stdout } = await box.exec(names.map((name) => LISTINGS[name]).join('; echo ===; '));
    const made = taken.filter(({ mayDrop }) => !mayDrop || stdout.includes(mayDrop));
    const printed = stdout.split(/^===$/m);
    const block = Object.fromEntries(
      names.map((name, at) => [
        name,
        [...made.flatMap(({ table, line }) => (table === name ? [line] : [])), printed[at]],
      ]),
    );
    expect.soft(await complaints(box, block)).toEqual([]);

    const state = await box.state();
    expect.soft(made.flatMap((each) => ignoredWords(state, each))).toEqual([]);

    const entries = lines(printed.join('\n')).filter((line) => !/^\s*(nexthop|$)/.test(line));
    const present = await complaints(box, { absent: block });
    expect.soft(made.filter(({ line }) => !present.includes(`expected no ${line}, found:`))).toEqual([]);
    expect(present).toHaveLength(made.length + entries.length);
  },
);
