import { inScope } from '../../harness/format/scope.ts';
import { debianImages } from '../../harness/image/image.ts';
import { allChecks, type Scenario } from '../../harness/scenario/scenario.ts';
import { groupBy } from '../../harness/text.ts';
import { linkTo, NOTICE, table } from './catalogue.ts';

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

/** The page that lists where versions of systemd differ, and where renderers fall short. */
export function versionsPage(scenarios: Scenario[]): string {
  const sections = scenarios.flatMap((scenario) => {
    const outcomes = groupBy(
      debianImages.map(({ version }) => version),
      (version) => particulars(scenario, version),
    );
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
    `${NOTICE} Each line is an expectation or a known failure that \`npm run test:matrix\` holds the real daemon to.`,
    '## systemd',
    ...sections,
    '## Renderers',
    `${table(['Renderer', 'Where it falls short', 'Scenario'], shortfalls)}\n`,
  ].join('\n\n');
}
