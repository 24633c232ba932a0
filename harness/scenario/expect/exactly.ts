import { printLink } from '../../kernel/links.ts';
import { unlisted } from '../../kernel/match.ts';
import { configured } from '../../kernel/state.ts';
import { TABLE_NAMES, type TableName, tables } from '../../kernel/tables/registry.ts';
import { choice, oneOrMore } from '../../support/yaml/schema-fields.ts';
import { type Claim, expectation, type Finding, type Observation } from './check.ts';
import { listing } from './table-entries.ts';

function extraEntries(name: TableName, { state, beside }: Observation): Finding {
  const listed = beside.flatMap((check) =>
    check.key === name && !check.absent && check.pattern ? [check.pattern] : [],
  );
  const extra = unlisted(tables[name], listed, configured(state, name));
  return { holds: extra.length === 0, actual: listing(tables[name], extra), replacement: extra };
}

function extraLinks({ state, beside }: Observation): Finding {
  const listed = beside.flatMap((check) =>
    check.key === 'links' && !check.absent ? [check.link ?? check.written] : [],
  );
  const extra = state.links.filter(({ ifname }) => ifname !== 'lo' && !listed.includes(ifname));
  return { holds: extra.length === 0, actual: extra.map(printLink) };
}

export const exactly = expectation(
  oneOrMore(choice([...TABLE_NAMES, 'links'] as const)).describe(
    'These tables may hold only the lines that are listed and what the kernel adds by itself',
  ),
  (names) =>
    names.map(
      (name, index): Claim => ({
        text: `no other ${name}`,
        path: [index],
        written: name,
        table: name === 'links' ? undefined : name,
        test: (seen) => (name === 'links' ? extraLinks(seen) : extraEntries(name, seen)),
      }),
    ),
);
