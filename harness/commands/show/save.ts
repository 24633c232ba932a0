import { basename } from 'node:path';
import { Document, isScalar, visit } from 'yaml';
import type { MachineInput } from '../../config/machine-input.ts';
import type { Entry, Json } from '../../kernel/grammar.ts';
import type { Link } from '../../kernel/links.ts';
import { TABLE_NAMES, type TableName, tables } from '../../kernel/tables/registry.ts';
import type { Run } from '../../run/cases.ts';
import { holdsSecrets } from '../../run/report/secrets.ts';
import { details } from '../../run/report/text.ts';
import { runCase } from '../../run/run-case.ts';
import type { Image } from '../../sandbox/image/image.ts';
import { textOf } from '../../scenario/files.ts';
import { parseScenario } from '../../scenario/load.ts';
import { machineFiles, peerFiles } from '../../scenario/scenario.ts';
import { codeOf, InputError, messageOf } from '../../support/errors.ts';
import { writeWhole } from '../../support/host/atomic-write.ts';
import { groupBy } from '../../support/text.ts';
import { commonEntries, commonPart } from './common-to-runs.ts';
import type { Recording } from './recording.ts';
import { StableView } from './stable-view.ts';

/** Fields that differ between versions without any packet going another way. */
const INCIDENTAL: Partial<Record<TableName, string[]>> = {
  addresses: ['brd', 'metric', 'scope', 'noprefixroute', 'mngtmpaddr', 'secondary', 'nodad', 'dynamic'],
  routes: ['proto'],
  rules: ['proto'],
  nexthops: ['proto', 'scope'],
  neighbours: ['proto'],
};

function savedLine(name: TableName, entry: Entry, needed: string[] = []): string {
  const assigned = (field: string) =>
    (field === 'metric' && entry.family === 'inet6' && entry.metric === '1024') ||
    (field === 'src' && entry.proto === 'dhcp');
  const kept = Object.entries(entry).filter(
    ([field]) => needed.includes(field) || (!INCIDENTAL[name]?.includes(field) && !assigned(field)),
  );
  return tables[name].print(Object.fromEntries(kept));
}

/** A line for each entry. Entries that would read the same, or as one of `taken`, keep what tells them apart. */
export function savedLines(name: TableName, entries: Entry[], taken: string[] = []): string[] {
  return [...groupBy(entries, (entry) => savedLine(name, entry))].flatMap(([line, same]) => {
    const telling = (field: string) => same.some((other) => other[field] !== same[0]?.[field]);
    const incidental = taken.includes(line) ? (INCIDENTAL[name] ?? []) : [];
    return same.map((entry) => savedLine(name, entry, [...Object.keys(entry).filter(telling), ...incidental]));
  });
}

function savedLink(link: Link, isNic: boolean): Json {
  const own = isNic
    ? {}
    : { kind: link.kind, mode: link.mode, id: link.id, link: link.link ?? undefined, table: link.table };
  const attributes = Object.entries({ ...own, master: link.master, mtu: link.mtu === 1500 ? undefined : link.mtu });
  return Object.fromEntries(attributes.filter(([, value]) => value !== undefined));
}

/** All but the tables. */
function settingsOf({ state, problems, sysctl }: Recording, nics: string[]): Json {
  const links = state.links
    .filter(({ ifname }) => ifname !== 'lo')
    .map((link) => {
      const isNic = link.link_netnsid !== undefined || !link.kind;
      return [link.ifname, savedLink(link, isNic)] as const;
    });
  const networkd = Object.entries(state.networkd).map(([link, { setup, dns, domains, ntp }]) => {
    const lists = Object.entries({ dns, domains, ntp }).filter(([, list]) => list.length > 0);
    return [
      link,
      { ...(problems.some((problem) => problem.link === link) && { setup }), ...Object.fromEntries(lists) },
    ] as const;
  });
  return {
    links: Object.fromEntries(
      links.filter(([name, attributes]) => Object.keys(attributes).length > 0 || !nics.includes(name)),
    ),
    sysctl: Object.fromEntries(
      Object.entries(sysctl)
        .filter(([name]) => /ip_forward|\.all\./.test(name))
        .map(([name, value]) => [name, Number(value)]),
    ),
    networkd: Object.fromEntries(networkd.filter(([, status]) => Object.keys(status).length > 0)),
  };
}

const EXACT: TableName[] = ['addresses', 'routes', 'rules'];

function expectationOf(recordings: Recording[], nics: string[]): Json {
  const views = recordings.map(({ state, files }) => new StableView(state, files));
  const found = TABLE_NAMES.map((name) => ({
    name,
    ...commonEntries(
      name,
      views.map((view) => view.entries(name)),
    ),
  }));
  const { links = {}, ...others } = recordings.map((recording) => settingsOf(recording, nics)).reduce(commonPart);
  const parts = {
    links: links as Json,
    ...Object.fromEntries(found.map(({ name, entries }) => [name, savedLines(name, entries)])),
    ...others,
    exactly: found.filter(({ name, whole }) => whole && EXACT.includes(name)).map(({ name }) => name),
  };
  return Object.fromEntries(Object.entries(parts).filter(([, value]) => Object.keys(value).length > 0));
}

/** A scenario of what all of `recordings`, which are of one version, have in common. */
export function scenarioText({ spec, scenario }: MachineInput, recordings: Recording[], file: string): string {
  const expect = expectationOf(
    recordings,
    scenario.nics.map(({ name }) => name),
  );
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
  const secret = [...texts, ...(scenario.render?.inputs ?? []).map((input) => input.text)].some(holdsSecrets);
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
