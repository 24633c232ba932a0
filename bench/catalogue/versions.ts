import { allChecks, type Scenario } from '../../harness/scenario/scenario.ts';
import { groupBy } from '../../harness/support/text.ts';
import { inScope } from '../../harness/support/version-ranges.ts';
import { linkTo, NOTICE, table } from './catalogue.ts';

/** Those that `npm run test:matrix` runs. */
export const VERSIONS = [247, 252, 254, 257];

/** What a scenario holds one version to, beyond what it holds all of them to. */
function particulars(scenario: Scenario, systemd: number): string {
  if (!inScope(scenario, { systemd })) return 'not run';
  const applies = (scope: { systemd?: string | undefined }) =>
    scope.systemd !== undefined && inScope({ systemd: scope.systemd }, { systemd });
  const known = scenario.knownFailures.find(applies);
  if (known) return `fails: ${known.reason}`;
  const own = allChecks(scenario).filter(applies);
  return (
    own
      .map(({ absent, key, text }) => `${absent ? 'no ' : ''}${key === 'log' ? 'logs ' : ''}\`${text}\``)
      .join('<br>') || 'as the name says'
  );
}

const INTRODUCTION = `\
This page shows where the same configuration gives different results on systemd ${VERSIONS.join(', ')}, and where a
renderer such as cloud-init or netplan gets its input wrong. Each entry comes from one of the
scenarios in netproof's repository, which \`npm run test:matrix\` runs against the real networkd.

A row gives only what sets its versions apart. "As the name says" means that those versions do what the heading says,
and "fails" means that they are known not to.

${NOTICE}`;

/** The page that lists where versions of systemd differ, and where renderers fall short. */
export function versionsPage(scenarios: Scenario[]): string {
  const sections = scenarios.flatMap((scenario) => {
    const outcomes = groupBy(VERSIONS, (version) => particulars(scenario, version));
    const rows = [...outcomes].map(([text, versions]) => [versions.join(', '), text]);
    return rows.length > 1 && !outcomes.has('not run')
      ? [`### ${scenario.name}`, linkTo(scenario), table(['systemd', 'What happens'], rows)]
      : [];
  });
  const shortfalls = scenarios.flatMap((scenario) =>
    scenario.knownFailures.flatMap(({ renderer, reason }) =>
      renderer
        ? [
            [
              `${renderer.name} ${renderer.range === '*' ? '' : `\`${renderer.range}\``}`.trim(),
              reason,
              linkTo(scenario),
            ],
          ]
        : [],
    ),
  );
  return [
    '# Where versions differ',
    INTRODUCTION,
    '## systemd',
    ...sections,
    '## Renderers',
    `${table(['Renderer', 'Where it falls short', 'Scenario'], shortfalls)}\n`,
  ].join('\n\n');
}
