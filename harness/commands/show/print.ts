import { statusLine } from '../../config/explain/log.ts';
import type { Entry } from '../../kernel/grammar.ts';
import { printLink } from '../../kernel/links.ts';
import { configured } from '../../kernel/state.ts';
import { TABLE_NAMES, type TableName, tables } from '../../kernel/tables/registry.ts';
import { circumstances, row } from '../../run/report/text.ts';
import { groupBy, indent, lookUp, printable } from '../../support/text.ts';
import type { Difference } from './diff.ts';
import type { Recording, Refusal } from './recording.ts';

const block = (title: string, lines: string[]) => (lines.length > 0 ? [title, indent(lines.join('\n'), '  ')] : []);

/** What `ip` lists when asked plainly: not the loopback link's entries, nor the kernel's own in the local table. */
function shown({ state }: Recording, name: TableName): Entry[] {
  if (name !== 'addresses' && name !== 'routes') return configured(state, name);
  const own = new Set(configured(state, name));
  return state[name].filter((entry) => own.has(entry) || (entry.dev !== 'lo' && !entry.type));
}

/** Leaves out what says nothing. */
const printEntry = (name: TableName, entry: Entry) =>
  tables[name].print(entry).replace(` label ${entry.dev}`, '').replace(' valid_lft forever preferred_lft forever', '');

function statusLines(recording: Recording): string[] {
  return recording.state.links.flatMap((link) => {
    const status = recording.state.networkd[link.ifname];
    if (!status || (link.ifname === 'lo' && !status.file)) return [];
    const lists = (['dns', 'domains', 'ntp'] as const).flatMap((key) =>
      status[key].length > 0 ? [`, ${key} ${status[key].join(' ')}`] : [],
    );
    const reason = lookUp(recording.waiting, link.ifname)?.text;
    return [
      `${statusLine({ ...recording, waiting: {} }, link)}, ${status.operational}${lists.join('')}${reason ? `; ${reason}` : ''}`,
    ];
  });
}

function remarks({ problems, waiting, warnings, unmatched, causes }: Recording): string[] {
  const hint = Object.values(waiting).some(({ what }) => what === 'dhcp4') ? ['--dhcp LINK gives it a server'] : [];
  return [
    ...row('problem', [...problems.map(({ text }) => text), ...hint]),
    ...row('warning', warnings),
    ...row(
      'unused',
      unmatched.map((file) => `${file} was applied to no link`),
    ),
    ...row('why', causes),
  ];
}

export function presentOne(recording: Recording): string {
  const parts = [
    circumstances(recording),
    ...block('links', recording.state.links.filter(({ ifname }) => ifname !== 'lo').map(printLink)),
    ...TABLE_NAMES.flatMap((name) =>
      block(
        name,
        shown(recording, name).map((entry) => printEntry(name, entry)),
      ),
    ),
    ...block(
      'sysctl',
      Object.entries(recording.sysctl).map(([name, value]) => `${name} = ${value}`),
    ),
    ...block('networkd', statusLines(recording)),
    ...remarks(recording),
  ];
  return printable(parts.join('\n'));
}

export function presentDifferences(
  recordings: Recording[],
  differences: Difference[],
  refusals: Refusal[] = [],
): string {
  const images = recordings.map(({ image }) => String(image));
  const where = ({ only }: Difference) => `only on ${only.join(', ')}`;
  const width = Math.max(0, ...differences.slice(0, 1000).map((each) => where(each).length));
  const parts = [...groupBy(differences, ({ table }) => table)].flatMap(([table, list]) =>
    block(
      table,
      list.map((each) => `${where(each).padEnd(width)}  ${each.line}`),
    ),
  );
  const byRemarks = groupBy(recordings, (recording) => remarks(recording).join('\n'));
  const said = [...byRemarks].flatMap(([text, same]) =>
    block(`on ${same.map(({ image }) => image).join(', ')}`, text ? [text] : []),
  );
  const renderers = [...recordings, ...refusals].flatMap(({ image, renderer }) =>
    renderer ? [`${renderer.name} ${renderer.version ?? '(version unknown)'} on ${image}`] : [],
  );
  const refused = refusals.flatMap(({ image, said }) => block(`on ${image}`, said ? row('it said', [said]) : []));
  return printable(
    [
      ...row(
        'systemd',
        recordings.map(({ image, systemd, systemdVersion }) => `${systemdVersion ?? systemd} on ${image}`),
      ),
      ...row('renderer', renderers),
      ...(parts.length > 0 ? parts : [`no difference between ${images.join(', ')}`]),
      ...refused,
      ...said,
    ].join('\n'),
  );
}

/** A recording as plain data. Each entry has its fields, and the whole as a `line`. */
export function recordingData({
  state,
  allSysctls: _allSysctls,
  files: _files,
  savable: _savable,
  version: _version,
  waiting: _waiting,
  problems,
  ...rest
}: Recording): object {
  const entries = TABLE_NAMES.map((name) => [
    name,
    state[name].map((entry) => ({ line: tables[name].print(entry), ...entry })),
  ]);
  return {
    ...rest,
    problems: problems.map(({ text }) => text),
    links: state.links,
    ...Object.fromEntries(entries),
    networkd: state.networkd,
  };
}
