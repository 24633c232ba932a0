import { Command } from 'commander';
import { audit as auditFiles, type Result, runScenarios, type SuiteOptions } from '../harness/index.ts';
import { Run } from '../harness/run/cases.ts';
import { open } from '../harness/run/open-sandbox.ts';
import { defaultJobs, inParallel } from '../harness/run/pool.ts';
import { prettyResult } from '../harness/run/report/pretty.ts';
import { isBad, summary } from '../harness/run/report/text.ts';
import { runCase } from '../harness/run/run-case.ts';
import type { Scenario } from '../harness/scenario/scenario.ts';
import { inScope } from '../harness/support/version-ranges.ts';
import { catalogue, generated, type Selection } from './agreement.ts';
import { whileBusy } from './busy.ts';
import { CATALOGUE, loadCatalogue } from './catalogue/catalogue.ts';
import { checkPrintedLines } from './catalogue/printed.ts';
import { falsified, MARK } from './falsify.ts';
import { faults } from './faults.ts';
import { complain, report, runParts } from './measure.ts';
import { readers } from './readers/readers.ts';
import { wholeNumber, withTallyFlags } from './tally.ts';

const systemd = '247,252,257';

/**
 * Runs the catalogue in VMs, the one backend that can run all of it, and judges each expectation's false variants on
 * the very state that it passed on.
 */
async function vm(): Promise<void> {
  const run = new Run({ systemd, backend: 'vm' });
  const withFalse = (scenario: Scenario): Scenario => ({
    ...scenario,
    checks: scenario.checks.flatMap((check) => [check, ...falsified(check)]),
    steps: scenario.steps.map((step) =>
      step.kind === 'expect' ? { ...step, value: step.value.flatMap((check) => [check, ...falsified(check)]) } : step,
    ),
  });
  let [tried, survived, cases, differing] = [0, 0, 0, 0];
  await inParallel(
    loadCatalogue().flatMap((scenario) => run.cases(withFalse(scenario))),
    defaultJobs() + 1,
    async (each) => {
      const result = await runCase(run, each, { evidence: true, keepGoing: true });
      if (result.status === 'skipped') return;
      const target = { systemd: each.image.version, renderer: result.renderer };
      const known = each.scenario.knownFailures.some((scope) => inScope(scope, target));
      const failures = result.failures.filter(({ text }) => !text.startsWith(MARK));
      cases++;
      if (result.status === 'error' || (known && result.status !== 'known-failure') || known !== failures.length > 0) {
        differing++;
        complain(prettyResult({ ...result, failures }));
      }
      let original = false;
      for (const { check, passed } of result.evidence?.outcomes ?? []) {
        // Under a known failure, the opposite of an expectation may well hold.
        if (!check.text.startsWith(MARK)) original = passed;
        else if (original) {
          tried++;
          survived += Number(passed);
          if (passed)
            complain(
              `${check.place.file}:${check.place.line} on ${result.image}: ${check.absent ? 'absent ' : ''}${check.text} passed`,
            );
        }
      }
    },
  );
  report('verdicts that differ in VMs', `${differing} of ${cases}`);
  report('false expectations that passed', `${survived} of ${tried}`);
}

const isUnfit = ({ reason = '' }: Result) => /^--backend \w+ cannot run this/.test(reason);

/** Each scenario says what its verdict is on each version, so any failure here is a verdict that differs. */
async function sameVerdicts(what: string, options: SuiteOptions, paths = [CATALOGUE]): Promise<void> {
  const onResult = (result: Result) => isBad(result) && !isUnfit(result) && complain(prettyResult(result));
  const results = (await runScenarios(paths, { systemd, jobs: defaultJobs() + 1, ...options, onResult })).filter(
    (result) => !isUnfit(result),
  );
  report(what, summary(results));
}

/** Most of its time is spent waiting. */
const realtime = () => sameVerdicts('with --realtime', { realtime: true, jobs: 6 * defaultJobs() });

const container = () => sameVerdicts('in containers', { backend: 'container' });

/** At least 3,000 runs of scenarios from every folder that fits a namespace, beside a busy loop for each core. */
async function soak(): Promise<void> {
  const mixed =
    /\/(routes\/(device|squashed|multi|metric|table|types)|dhcp\/(lease|dhcp-dns|host-lease|client-id-mac)|rules\/|files\/(mask|drop)|lifecycle\/(reload|carrier|stop|later|down)|bridge\/ports|ra\/token|renderers\/cloud-init|vxlan\/end|addresses\/ipv6|links\/bind)/;
  const paths = loadCatalogue()
    .map(({ source }) => source.file)
    .filter((file) => mixed.test(file));
  await whileBusy(() =>
    sameVerdicts(
      `${paths.length} scenarios repeated under load`,
      { repeat: Math.ceil(1000 / paths.length), jobs: 6 * defaultJobs() },
      paths,
    ),
  );
}

async function audit(): Promise<void> {
  const onLine = ({ where, text }: { where: string; text: string }) => console.log(`${where}: ${text}`);
  const { lines, unchecked, trouble } = await auditFiles([CATALOGUE], {
    systemd: '257',
    jobs: 2 * defaultJobs(),
    onLine,
  });
  for (const result of trouble) complain(prettyResult(result));
  report('lines that no expectation depends on, on 257', `${unchecked.length} of ${lines}`);
}

async function printed(): Promise<void> {
  const run = new Run({ systemd });
  const cases = loadCatalogue().flatMap((scenario) => (scenario.render ? [] : run.cases(scenario)));
  let [lines, disagreeing] = [0, 0];
  await inParallel(cases, defaultJobs() + 1, async (each) => {
    await using opened = await open(run, each.scenario, each.image);
    const agreement = await checkPrintedLines(opened);
    lines += agreement.lines;
    disagreeing += agreement.disagreements.length;
    for (const text of agreement.disagreements) complain(`${each.scenario.source.file} on ${each.image.name}: ${text}`);
  });
  report('printed lines that do not match their own JSON', `${disagreeing} of ${lines}`);
}

const program = withTallyFlags(new Command('trust'))
  .description('Looks for wrong verdicts. The options are for the parts "catalogue", "generated" and "readers"')
  .argument('[parts...]', 'the parts to run (default: all)')
  .option(
    '--count <number>',
    'how many scenarios to take (default: the whole catalogue, and 200 histories)',
    wholeNumber,
  )
  .option('--seed <number>', 'what the histories are drawn from', wholeNumber, 1)
  .option('--only <names>', 'runs only these, such as routes/metric,dhcp or 0,17', (names) => names.split(','))
  .parse();

const selection = program.opts<Selection>();

const compared = {
  catalogue: () => catalogue(selection),
  generated: () => generated(selection),
  readers: () => readers(selection),
};

await runParts({ ...compared, realtime, container, vm, soak, audit, printed, faults }, program.args);
