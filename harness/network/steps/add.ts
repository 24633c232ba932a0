import { quote, words } from '../../support/text.ts';
import { mustRun, type StepKind } from './step.ts';

const OBJECTS = { addresses: 'address', routes: 'route', rules: 'rule' } as const;

export const add: StepKind<'add'> = {
  async take(machine, entries) {
    for (const [table, object] of Object.entries(OBJECTS))
      for (const line of entries[table as keyof typeof OBJECTS] ?? []) {
        // Only for a rule does ip not take the family from the addresses.
        const family = object === 'rule' && line.includes(':') ? ['-6'] : [];
        await mustRun(machine, ['ip', ...family, object, 'add', ...words(line)].map(quote).join(' '));
      }
  },
  describe: (entries) => Object.values(entries).flat().join(', '),
};
