import type { Entries } from '../../scenario/scenario.ts';
import { quote, words } from '../../support/text.ts';
import type { Machine } from '../machine/machine.ts';
import { mustRun, type StepKind } from './step.ts';

/** In the order in which one may rest on another. */
const OBJECTS = [
  ['addresses', 'address'],
  ['routes', 'route'],
  ['rules', 'rule'],
] as const;

async function runEach(machine: Machine, verb: 'add' | 'delete', entries: Entries): Promise<void> {
  for (const [table, object] of verb === 'add' ? OBJECTS : OBJECTS.toReversed())
    for (const line of entries[table] ?? []) {
      // Only for a rule does ip not take the family from the addresses.
      const family = object === 'rule' && line.includes(':') ? ['-6'] : [];
      await mustRun(machine, ['ip', ...family, object, verb, ...words(line)].map(quote).join(' '));
    }
}

const describe = (entries: object) => Object.values(entries).flat().join(', ');

export const add: StepKind<'add'> = { take: (machine, entries) => runEach(machine, 'add', entries), describe };

export const remove: StepKind<'delete'> = {
  async take(machine, { links = [], ...entries }) {
    await runEach(machine, 'delete', entries);
    for (const link of links) await mustRun(machine, `ip link delete dev ${quote(link)}`);
  },
  describe,
};
