import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'yaml';
import { machineFiles, type Scenario } from '../../harness/scenario/scenario.ts';
import type { Setting } from '../../harness/scenario/systemd/lines.ts';
import { allSettings, unitTypeOf } from '../../harness/scenario/systemd/search-path.ts';
import { words } from '../../harness/support/text.ts';
import { CATALOGUE, idOf, linkTo, NOTICE, table } from './catalogue.ts';

interface Directives {
  kinds: string;
  rules: Record<string, string>;
  network: Record<string, string>;
  netdev: Record<string, string>;
  unobservable: Record<string, string>;
}

/** A key such as Name= is in nearly every scenario. */
const MOST_LINKS = 4;

const introduction = (count: number) => `\
The catalogue is the set of ${count} scenarios that netproof's repository keeps in \`scenarios/\`.
Use this page to find a working example of a kind of netdev, of a rule that networkd follows, or of a key in its files.
[directives.yaml](../../scenarios/directives.yaml) lists what the catalogue must cover, and a test fails if an entry of that
list has no scenario.`;

/** The page that maps each kind, rule and key to its scenarios. Throws if one has none. */
export function coveragePage(scenarios: Scenario[]): string {
  const directives: Directives = parse(readFileSync(join(CATALOGUE, 'directives.yaml'), 'utf8'));
  const settings = new Map(scenarios.map((scenario) => [scenario, allSettings(machineFiles(scenario))]));
  const list = (what: string, found: Scenario[]) => {
    if (found.length === 0) throw new Error(`no scenario covers ${what}`);
    const more = found.length - MOST_LINKS;
    return found.slice(0, MOST_LINKS).map(linkTo).join(', ') + (more > 0 ? ` and ${more} more` : '');
  };
  const using = (what: string, test: (setting: Setting) => boolean) =>
    list(
      what,
      scenarios.filter((scenario) => settings.get(scenario)?.some(test)),
    );

  const kinds = words(directives.kinds).map((kind) => [
    `\`${kind}\``,
    using(kind, ({ key, value }) => key === 'Kind' && value === kind),
  ]);
  const rules = Object.entries(directives.rules).map(([rule, id]) => [
    rule,
    list(
      rule,
      scenarios.filter((scenario) => idOf(scenario) === id),
    ),
  ]);
  const keys = (type: 'network' | 'netdev') =>
    Object.entries(directives[type]).flatMap(([section, names]) =>
      words(names).map((key) => {
        const what = `${type} [${section}] ${key}`;
        const found = using(
          what,
          (each) => each.section === section && each.key === key && unitTypeOf(each.path) === type,
        );
        const reason = directives.unobservable[what];
        return [`\`[${section}]\``, `\`${key}=\``, reason ? `No effect to observe. ${reason} ${found}` : found];
      }),
    );
  return [
    '# What the catalogue covers',
    introduction(scenarios.length),
    NOTICE,
    '## Kinds of netdev',
    table(['Kind', 'Scenarios'], kinds),
    '## Rules',
    table(['Rule', 'Scenario'], rules),
    '## Keys of .network files',
    table(['Section', 'Key', 'Scenarios'], keys('network')),
    '## Keys of .netdev files',
    `${table(['Section', 'Key', 'Scenarios'], keys('netdev'))}\n`,
  ].join('\n\n');
}
