import { basename } from 'node:path';
import { Document, isScalar, visit } from 'yaml';
import type { MachineInput } from '../../config/machine-input.ts';
import type { Json } from '../../kernel/grammar.ts';
import { TABLE_NAMES, type TableName } from '../../kernel/tables/registry.ts';
import { shortLines } from '../../network/compare/short-lines.ts';
import type { Run } from '../../run/cases.ts';
import { holdsSecrets } from '../../run/report/secrets.ts';
import { details } from '../../run/report/text.ts';
import { runCase } from '../../run/run-case.ts';
import type { Image } from '../../sandbox/image/image.ts';
import { textOf } from '../../scenario/files.ts';
import { parseScenario } from '../../scenario/load.ts';
import { allInputs, machineFiles, peerFiles } from '../../scenario/scenario.ts';
import { codeOf, InputError, messageOf } from '../../support/errors.ts';
import { writeWhole } from '../../support/host/atomic-write.ts';
import { unique } from '../../support/text.ts';
import { commonEntries, commonPart } from './common-to-runs.ts';
import type { Savable } from './saved-keys.ts';

const EXACT: TableName[] = ['addresses', 'routes', 'rules'];

function expectationOf(runs: Savable[]): Json | Json[] {
  const found = TABLE_NAMES.map((name) => {
    const { entries, whole } = commonEntries(
      name,
      runs.map((run) => run.entries[name]),
    );
    const lines = unique(shortLines(name, entries));
    // A line accounts for one entry, however often it is written.
    return { name, lines, whole: whole && lines.length === entries.length };
  });
  const { links, ...others } = runs.map(({ values }) => values).reduce(commonPart);
  const lists = [
    ...found.map(({ name, lines }) => [name, lines] as const),
    ['exactly', found.filter(({ name, whole }) => whole && EXACT.includes(name)).map(({ name }) => name)] as const,
  ];
  const { exactly, ...lines } = Object.fromEntries(lists.filter(([, list]) => list.length > 0));
  const block = { links, ...lines, ...others, exactly };
  const peers = runs.map((run) => run.peers).reduce(commonPart);
  return Object.keys(peers).length > 0 ? [block, peers] : block;
}

/** A scenario of what all of `runs`, which are of one version, have in common. */
export function scenarioText({ spec, scenario }: MachineInput, runs: Savable[], file: string): string {
  const expect = expectationOf(runs);
  const steps = spec.steps as unknown[] | undefined;
  const plain =
    spec.links && typeof spec.links === 'object' && Object.values(spec.links).every((link) => link === null);
  const document = new Document(
    {
      name: basename(file)
        .replace(/(\.scenario)?\.ya?ml$/i, '')
        .replace(/[-_]/g, ' '),
      ...spec,
      render: spec.render ? { ...spec.render, image: scenario.render?.image } : undefined,
      links: plain ? Object.keys(spec.links as Json) : spec.links,
      ...(steps?.length ? { steps: [...steps, { expect }] } : { steps: undefined, expect }),
    },
    { aliasDuplicateObjects: false },
  );
  visit(document, {
    Seq(_key, node) {
      node.flow = node.items.every((item) => isScalar(item) && /^[\w.-]+$/.test(String(item.value)));
    },
  });
  return document.toString({ lineWidth: 0, flowCollectionPadding: false });
}

/** Runs the text of a scenario, and returns the report if it does not pass. */
export async function tryOut(run: Run, text: string, file: string, image: Image): Promise<string | undefined> {
  const scenario = parseScenario(text, file);
  const result = await runCase(run, { scenario, image, renderer: scenario.render?.with[0] });
  return result.status === 'passed' ? undefined : (result.reason ?? details(result));
}

/** Writes the text of a scenario, and returns what the user should be warned of. */
export function saveScenario(machineInput: MachineInput, text: string, file: string, replace: boolean): string[] {
  const { scenario } = machineInput;
  const texts = [...machineFiles(scenario), ...peerFiles(scenario)].map(([, each]) => textOf(each));
  const secret = [...texts, ...allInputs(scenario).map((input) => input.text)].some(holdsSecrets);
  try {
    writeWhole(file, text, { replace, mode: secret ? 0o600 : 0o666 });
  } catch (error) {
    throw new InputError(
      codeOf(error) === 'EEXIST'
        ? `${file} exists; --force overwrites it`
        : `cannot write ${file}: ${messageOf(error)}`,
    );
  }
  return secret ? [`${file} holds private keys. Replace them before you commit or share it`] : [];
}
