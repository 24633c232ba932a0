import { allowsOf } from '../config/declare/allow.ts';
import { countLines } from '../config/declare/count-lines.ts';
import { rendererWarnings } from '../config/declare/findings/renderer-warnings.ts';
import { writtenInputs } from '../config/declare/yaml-lines.ts';
import { explain } from '../config/explain/explain.ts';
import { placeOfRefusal } from '../config/explain/refused-input.ts';
import { sourceFolders } from '../config/render/render.ts';
import type { Rendering } from '../config/render/renderer.ts';
import { TABLE_NAMES } from '../kernel/tables/registry.ts';
import type { Machine } from '../network/machine/machine.ts';
import { fullVersionOf } from '../sandbox/image/full-version.ts';
import type { Image } from '../sandbox/image/image.ts';
import type { Need } from '../sandbox/sandbox.ts';
import { requireChecks } from '../scenario/consistency.ts';
import { expectsRefusal } from '../scenario/expect/refused.ts';
import { textOf } from '../scenario/files.ts';
import { allChecks, type Scenario } from '../scenario/scenario.ts';
import { MachineError } from '../support/errors.ts';
import { timedWithoutBuilds } from '../support/host/build-time.ts';
import { lastLines, lines, quote, unique } from '../support/text.ts';
import { inScope, type Target } from '../support/version-ranges.ts';
import { requireWorkingImage } from './broken-image.ts';
import { asError, blankResult, type Run } from './cases.ts';
import type { Conduct, ConductedCase, Judged } from './conduct.ts';
import { failuresIn, foundOfFault, sortFindings } from './findings.ts';
import { type Placement, type Rendered, render, renderTrouble, start, whereItFits } from './prepare.ts';
import type { Failure, Result } from './result.ts';
import { runSteps, type StepsOutcome } from './run-steps.ts';

export interface CaseOptions {
  /** Fails a case for a warning too. */
  strict?: boolean | undefined;
  /** The codes of findings that are accepted everywhere. */
  allow?: string[] | undefined;
  /** Keeps all that was seen in the result. */
  evidence?: boolean;
  /** Takes the steps after a failed expectation too. */
  keepGoing?: boolean;
  /** Reads every table, and not only those that are checked. */
  allTables?: boolean;
  /** Has the machine to itself once all is judged, so that a further look needs no second boot. */
  inspect?(machine: Machine): Promise<void>;
  /** Tells that networkd has started, and so that there is time for other work. */
  started?(): void;
  /** Takes the sandbox's ending, which the result then does not wait for. */
  background?(stopping: Promise<void>): void;
}

/** With nothing to apply, the only expectation that can hold is the one that foresaw a refusal. */
function refusalFailures(scenario: Scenario, target: Target, rendering: Rendering, trouble: string): Failure[] {
  const applying = allChecks(scenario).filter((check) => inScope(check, target));
  const unmet = applying.find((check) => rendering.failure !== 'refused' || !expectsRefusal(check, rendering.said));
  if (!unmet) return [];
  const foreseen = unmet.key === 'refused' && rendering.failure !== 'crashed';
  const where = foreseen
    ? unmet.place
    : (declares(scenario) && placeOfRefusal(scenario, rendering.said)) || scenario.source.place(['render', 'input']);
  return [
    {
      ...where,
      kind: foreseen ? 'expected' : 'renderer',
      code: foreseen || !declares(scenario) ? undefined : `renderer-${rendering.failure ?? 'refused'}`,
      text: foreseen ? unmet.text : trouble,
      key: 'it said',
      actual: lines(lastLines(rendering.said, 12)),
    },
  ];
}

const declares = (scenario: Scenario) => allChecks(scenario).some(({ key }) => key === 'declared');

/** netplan refuses Open vSwitch where that is not installed, which is no fault of the input. */
const LACKS_A_TOOL = /The '[\w-]+' tool is required.*/;

const DECLARED_TABLES = ['rules', 'nexthops', 'neighbours'] as const;

type Reasons = Pick<StepsOutcome, 'broken' | 'faulty'>;

function conclude(
  result: Result,
  scenario: Scenario,
  target: Target,
  { broken, faulty }: Reasons,
  strict = false,
): Result {
  const known = scenario.knownFailures.find((each) => inScope(each, target));
  if (known && !faulty && !broken) {
    const text = `every expectation holds, but this is a known failure: ${known.reason}`;
    result.failures.push({ ...known.place, kind: 'passed', text, actual: [] });
  } else if (known && !broken) {
    return { ...result, status: 'known-failure', reason: known.reason };
  }
  const first = result.failures[0] ?? (strict ? result.warnings[0] : undefined);
  if (!first) return result;
  const rendered = [...scenario.files].filter(([, file]) => file.rendered).map(([path, file]) => [path, textOf(file)]);
  return {
    ...result,
    line: first.file === result.file ? first.line : result.line,
    status: 'failed',
    exitCode: 1,
    rendered:
      rendered.length > 0 && (result.plan ? result.again : result.failures[0])
        ? Object.fromEntries(rendered)
        : undefined,
  };
}

function shellCommand({ options }: Run, { file, image, renderer, failures }: Result, scenario: Scenario): string {
  const pairs = (flag: string, values: Record<string, string> = {}) =>
    renderer && values[renderer.name] ? [flag, `${renderer.name}=${values[renderer.name]}`] : [];
  const rendererImage = scenario.render?.image ?? options.rendererImage;
  const flags = [
    ...(options.backend && options.backend !== 'auto' ? ['--backend', options.backend] : []),
    ...(renderer && (scenario.render?.with.length ?? 0) > 1 ? ['--with', renderer.name] : []),
    ...pairs('--renderer', options.renderer),
    ...sourceFolders(renderer?.name ?? '', options).flatMap((pair) => ['--renderer-source', pair.join('=')]),
    ...(renderer && rendererImage ? ['--renderer-image', rendererImage] : []),
    ...Object.entries(scenario.matrix?.own ?? {}).flatMap((pair) => ['--matrix', pair.join('=')]),
    ...(options.realtime ? ['--realtime'] : []),
    ...(scenario.steps.length > 0 ? ['--steps', /^step (\d+)/.exec(failures[0]?.step ?? '')?.[1] ?? '0'] : []),
  ];
  return ['netproof', 'shell', ...(scenario.namedAs ?? [file]), '--systemd', image ?? '', ...flags]
    .map((word) => (/^[\w=/.-]+$/.test(word) ? word : quote(word)))
    .join(' ');
}

/** Fills in `result` as it goes, so that an error leaves what was known by then. */
async function apply(
  run: Run,
  rendered: Rendered,
  image: Image,
  result: Result,
  options: CaseOptions & { conduct?: Conduct | undefined; needs?: Need[] | undefined },
  placement?: Placement,
): Promise<Result> {
  const { scenario, rendering } = rendered;
  const allows = declares(scenario) ? allowsOf(scenario, options.allow) : undefined;
  // What an input declares can be judged, or listed as unchecked, even if the renderer wrote nothing.
  const trouble =
    declares(scenario) && !rendering?.failure ? undefined : renderTrouble(result.renderer?.name, rendering);
  if (!trouble && !placement)
    return whereItFits(
      run,
      scenario,
      image,
      (found) => apply(run, rendered, image, result, options, found),
      false,
      options.needs,
    );
  const { name, version } = placement?.image ?? image;
  Object.assign(result, { image: name, systemd: version, backend: placement?.backend.name, why: placement?.why });
  const target = { systemd: version, renderer: result.renderer };
  if (!inScope(scenario, target)) return skipped(result, scenario);
  requireChecks(scenario, target);
  if (!placement) {
    const tool = declares(scenario) && LACKS_A_TOOL.exec(rendering?.said ?? '')?.[0];
    if (tool) throw new MachineError(`this cannot be tried in a sandbox: ${tool}`);
    result.failures = rendering && trouble ? refusalFailures(scenario, target, rendering, trouble) : [];
    return conclude(result, scenario, target, { broken: false, faulty: result.failures.length > 0 });
  }

  result.systemdVersion = fullVersionOf(await placement.image.root());
  const checked = allChecks(scenario).flatMap(({ table }) => table ?? []);
  const compares = allChecks(scenario).some(({ key }) => key === 'same-as-boot');
  const tables =
    options.allTables || options.conduct?.allTables || compares
      ? TABLE_NAMES
      : unique([...checked, ...(declares(scenario) ? DECLARED_TABLES : [])]);
  const machine = await start(run, rendered, placement, tables, options.conduct?.pullsCables);
  try {
    options.started?.();
    const overall: Judged = await (options.conduct?.judge({
      run,
      rendered,
      placement,
      machine,
      target,
      options,
      result,
    }) ?? runSteps(machine, target, options));
    const { state, waiting } = overall.settled;
    await requireWorkingImage(placement, machine, overall.failures);
    result.failures = overall.failures;
    if (allows) {
      const inputs = writtenInputs(scenario);
      const said = rendererWarnings(result.renderer?.name ?? '', rendering?.said ?? '', inputs);
      const { warnings, allowed } = sortFindings(said.map(foundOfFault), allows);
      result.warnings = [...overall.warnings, ...failuresIn(warnings)];
      result.allowed = [...overall.allowed, ...failuresIn(allowed)];
      const checked = overall.outcomes.flatMap(({ check }) => (check.declared && !check.fault ? check.place : []));
      result.lines = countLines(machine.files, inputs, overall.unchecked, checked);
      result.checked = checked.length;
      result.unchecked = overall.unchecked;
      result.traffic = overall.traffic;
    }
    result.notes = [...result.notes, ...machine.settler.notes];
    if (overall.failures.length > 0) {
      const failed = overall.outcomes.filter(({ passed }) => !passed).map(({ check }) => check);
      Object.assign(
        result,
        explain({ state, waiting, files: machine.files, version: machine.options.version }, failed, overall.problems),
      );
      result.again = shellCommand(run, result, scenario);
    }
    if (options.evidence)
      result.evidence = { source: scenario.source, scenario, files: machine.files, outcomes: overall.outcomes, state };
    await options.inspect?.(machine);
    await overall.amend?.(result);
    const concluded = conclude(result, scenario, target, overall, options.strict);
    const isEmpty =
      result.checked === 0 && overall.outcomes.length + overall.failures.length + overall.allowed.length === 0;
    if (!isEmpty || result.plan || (options.strict && result.warnings[0])) return concluded;
    return { ...result, status: 'skipped', reason: 'it declares nothing that can be checked', checked: undefined };
  } finally {
    if (options.background) options.background(machine.stop());
    else await machine.stop();
  }
}

const skipped = (result: Result, { systemd }: Scenario): Result => ({
  ...result,
  status: 'skipped',
  reason: `only for systemd ${systemd}`,
  backend: undefined,
  why: undefined,
});

/** Runs one case to its verdict. It never throws: whatever goes wrong is in the result. */
export async function runCase(run: Run, each: ConductedCase, options: CaseOptions = {}): Promise<Result> {
  const { scenario, image, renderer: name, conduct } = each;
  const folders = sourceFolders(name ?? '', run.options).map(([, folder]) => folder);
  const renderer = name === undefined ? undefined : { name, source: folders.join(' and ') || undefined };
  const result: Result = {
    ...blankResult(scenario.source.file, scenario.name),
    image: image.name,
    systemd: image.version,
    renderer,
    notes: scenario.notes,
    assumed: scenario.assumed,
  };
  if (!inScope(scenario, { systemd: image.version })) return skipped(result, scenario);
  const { value, ms } = await timedWithoutBuilds(() =>
    render(run, each)
      .then(async (rendered) => {
        if (result.renderer) result.renderer.version = rendered.rendering?.version;
        return apply(run, rendered, image, result, { ...options, conduct, needs: await conduct?.needs?.(run, result) });
      })
      .catch((error) => asError(result, error)),
  );
  return { ...value, ms };
}
