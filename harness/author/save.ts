import { basename } from 'node:path';
import { Document, isScalar, visit } from 'yaml';
import { codeOf, InputError, messageOf } from '../errors.ts';
import { writeWhole } from '../host/write.ts';
import { holdsSecrets } from '../report/secrets.ts';
import { textOf } from '../scenario/files.ts';
import { machineFiles, peerFiles } from '../scenario/scenario.ts';
import type { Entry, Json } from '../state/grammar.ts';
import type { Link } from '../state/links.ts';
import { TABLE_NAMES, type TableName, tables } from '../state/tables.ts';
import { unique } from '../text.ts';
import type { Sight } from './sight.ts';
import { StableView } from './stable.ts';
import type { Subject } from './subject.ts';

/** Fields that differ between versions without any packet going another way. */
const INCIDENTAL: Partial<Record<TableName, string[]>> = {
  addresses: ['brd', 'metric', 'scope', 'noprefixroute', 'mngtmpaddr', 'secondary', 'nodad', 'dynamic'],
  routes: ['proto'],
  rules: ['proto'],
  nexthops: ['proto', 'scope'],
  neighbours: ['proto'],
};

export function savedLine(name: TableName, entry: Entry): string {
  const assigned = (field: string) =>
    (field === 'metric' && entry.family === 'inet6' && entry.metric === '1024') ||
    (field === 'src' && entry.proto === 'dhcp');
  const kept = Object.entries(entry).filter(([field]) => !INCIDENTAL[name]?.includes(field) && !assigned(field));
  return tables[name].print(Object.fromEntries(kept));
}

function savedLink(link: Link, isNic: boolean): Json {
  const own = isNic
    ? {}
    : { kind: link.kind, mode: link.mode, id: link.id, link: link.link ?? undefined, table: link.table };
  const attributes = Object.entries({ ...own, master: link.master, mtu: link.mtu === 1500 ? undefined : link.mtu });
  return Object.fromEntries(attributes.filter(([, value]) => value !== undefined));
}

function expectationOf(sight: Sight, nics: string[]): Json {
  const { state, problems, sysctl } = sight;
  const view = new StableView(state, sight.files);
  const entries = TABLE_NAMES.map(
    (name) => [name, unique(view.entries(name).map((entry) => savedLine(name, entry)))] as const,
  );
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
  const parts = {
    links: Object.fromEntries(
      links.filter(([name, attributes]) => Object.keys(attributes).length > 0 || !nics.includes(name)),
    ),
    ...Object.fromEntries(entries),
    sysctl: Object.fromEntries(
      Object.entries(sysctl)
        .filter(([name]) => /ip_forward|\.all\./.test(name))
        .map(([name, value]) => [name, Number(value)]),
    ),
    networkd: Object.fromEntries(networkd.filter(([, status]) => Object.keys(status).length > 0)),
    exactly: ['addresses', 'routes', 'rules'],
  };
  return Object.fromEntries(Object.entries(parts).filter(([, value]) => Object.keys(value).length > 0));
}

export function scenarioText({ spec, scenario }: Subject, sight: Sight, file: string): string {
  const expect = expectationOf(
    sight,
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

/** Writes a scenario of what was seen, and returns what the user should be warned of. */
export function saveScenario(subject: Subject, sight: Sight, file: string, replace: boolean): string[] {
  const { scenario } = subject;
  const texts = [...machineFiles(scenario), ...peerFiles(scenario)].map(([, each]) => textOf(each));
  const secret = [...texts, ...(scenario.render?.inputs ?? []).map(({ text }) => text)].some(holdsSecrets);
  try {
    writeWhole(file, scenarioText(subject, sight, file), { replace, mode: secret ? 0o600 : 0o666 });
  } catch (error) {
    throw new InputError(
      codeOf(error) === 'EEXIST'
        ? `${file} exists; --force overwrites it`
        : `cannot write ${file}: ${messageOf(error)}`,
    );
  }
  return secret ? [`${file} holds private keys. Replace them before you commit or share it`] : [];
}
