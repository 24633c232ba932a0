import { placeText } from '../../support/errors.ts';
import { groupBy, indent, printable } from '../../support/text.ts';
import type { Failure, Result, Status } from '../result.ts';
import { caveatDetails } from './caveats.ts';
import { FIRST_FEW, groupsOf, isWarning, shownOf } from './groups.ts';
import { planRows } from './plan.ts';

export const LABELS: Record<Status, string> = {
  passed: 'ok',
  'known-failure': 'known',
  skipped: 'skip',
  failed: 'FAIL',
  error: 'ERROR',
};

type Versioned = Pick<Result, 'image' | 'systemd' | 'systemdVersion'>;

/** The version, in full where that is known, and the image's name where the version does not show it. */
export function imageLabel({ image, systemd, systemdVersion }: Versioned): string {
  const version = systemdVersion ?? String(systemd);
  const isPlain = image === String(systemd) || (/^\d{3}\./.test(image ?? '') && version.startsWith(String(image)));
  return isPlain ? `systemd ${version}` : `systemd ${version} (${image})`;
}

export function rendererLabel({ renderer }: Pick<Result, 'renderer'>): string {
  return renderer
    ? [renderer.name, renderer.version, renderer.source && `from ${renderer.source}`].filter(Boolean).join(' ')
    : '';
}

/** What a result ran on. */
export const circumstances = (result: Versioned & Pick<Result, 'renderer' | 'backend'>): string =>
  [result.image && imageLabel(result), rendererLabel(result), result.backend].filter(Boolean).join(' · ');

/** A labelled row, with further lines under the first. */
export const row = (label: string, values: (string | undefined)[]): string[] =>
  values
    .flatMap((value) => value?.split('\n') ?? [])
    .map((value, index) => `${(index === 0 ? label : '').padEnd(Math.max(9, label.length))} ${value}`.trimEnd());

/** Without `--verbose`: how many causes a failure shows and how many a pass, and how many notes and rendered lines. */
export const [MOST_CAUSES, MOST_WARNINGS, MOST_NOTES, MOST_RENDERED] = [20, 5, 3, 60];

const lostBy = (who: string, { renderer }: Result) =>
  who === 'renderer'
    ? `${renderer?.name}: its files do not say this${renderer?.name === 'cloud-init' ? ' (Ubuntu and Debian render as --with cloud-init-netplan does)' : ''}`
    : `networkd: the files of ${renderer?.name} say this`;

/** A place in a file, or a label with its values. */
export type Detail = string | [label: string, values: (string | undefined)[]];

const linesOf = (all: Detail[]) => all.flatMap((detail) => (typeof detail === 'string' ? detail : row(...detail)));

/** How much a report in text says. */
export interface Style {
  verbose?: boolean | undefined;
  /** Shows this many failures of one cause, and not only the first few. */
  ofEachCause?: number;
}

export const caveats = (result: Result, { verbose = false }: Style = {}): string[] =>
  linesOf(caveatDetails(result, verbose));

const cut = (lines: string[], most: number, { verbose }: Style) =>
  verbose || lines.length <= most + 1
    ? lines
    : [...lines.slice(0, most), `... and ${lines.length - most} more (--verbose)`];

export const notesOf = ({ notes }: Result, style: Style): string[] => cut(notes, MOST_NOTES, style);

const headingOf = (failure: Failure) => placeText(failure) + (failure.step ? `  after ${failure.step}` : '');

const withCode = ({ text, code }: Failure): string => (code ? text.replace(/$/m, `    [${code}]`) : text);

/** Warnings that are alike take three lines at most. */
function warningGroup([first, ...rest]: [Failure, ...Failure[]]): Detail[] {
  const places = rest.slice(0, FIRST_FEW).map(placeText).join(', ') + (rest.length > FIRST_FEW ? ', ...' : '');
  return [headingOf(first), ['warning', [withCode(first), rest[0] && `and ${rest.length} more like it, at ${places}`]]];
}

/** Failures with one cause: the first few with their places, and how many there are. */
export function groupDetails(group: Failure[], result: Result, { ofEachCause }: Style = {}): Detail[] {
  if (group[0] && isWarning(group[0])) return warningGroup(group as [Failure]);
  const shown = ofEachCause ? group.slice(0, ofEachCause) : shownOf(group);
  const failures = shown.flatMap((failure, index): Detail[] => {
    const { key, kind, code, actual } = failure;
    const [earlier, later] = [shown.slice(0, index), shown.slice(index + 1)];
    // Lines missing from one table share its listing, which follows the last of them.
    const isListedLater = later.some(
      (each) => each.key === key && (key !== 'found' || each.actual.join() === actual.join()),
    );
    const listing: Detail[] = !key || isListedLater ? [] : [[key, actual[0] || key === 'found' ? actual : ['(none)']]];
    const isLast = !later.some((each) => each.lostBy === failure.lostBy);
    return [
      ...(earlier[0] && headingOf(failure) === headingOf(earlier.at(-1) as Failure) ? [] : [headingOf(failure)]),
      [kind, [earlier.some((each) => each.code === code) ? failure.text : withCode(failure)]],
      ['nearest', [failure.nearest]],
      ...listing,
      ['lost by', [isLast ? failure.lostBy && lostBy(failure.lostBy, result) : undefined]],
    ];
  });
  const more = group.length - shown.length;
  const alike = group[0]?.cause ? 'with the same cause' : 'like these';
  return more > 0 ? [...failures, `... and ${more} more ${alike}, ${group.length} in all`] : failures;
}

function findingDetails(failures: Failure[], result: Result, most: number, style: Style, noun = ''): Detail[] {
  const groups = groupsOf(failures);
  const more = groups.slice(most).flat().length;
  const all = groups.slice(0, most).flatMap((group) => groupDetails(group, result, style));
  let heading: Detail = '';
  // Several causes at one place share its heading.
  const once = all.filter((detail) => {
    if (typeof detail !== 'string') return true;
    const isNew = detail !== heading;
    heading = detail;
    return isNew;
  });
  return more > 0 ? [...once, `... and ${more} more${noun}`] : once;
}

const warningDetails = (result: Result, style: Style) =>
  findingDetails(
    result.warnings,
    result,
    style.verbose ? Infinity : isBad(result) ? MOST_CAUSES : MOST_WARNINGS,
    style,
    ' warnings (--verbose)',
  );

/** What there is to tell of a pass: its plan and its warnings. */
export const remarkLines = (result: Result, style: Style = {}): string[] =>
  linesOf([...planRows(result.plan, style.verbose), ...warningDetails(result, style)]);

/** What networkd and the renderer did, and what was taken for granted. */
export function contextDetails(result: Result, style: Style = {}): Detail[] {
  // What networkd says of a line is in the finding at that line.
  const told = new Set<unknown>(
    [...result.failures, ...result.warnings].filter(({ kind }) => kind === 'ignored').map(placeText),
  );
  const said = new Set(result.failures.map(({ text }) => text));
  const causes = result.causes.filter((cause) => !said.has(cause));
  const rendered = Object.entries(result.rendered ?? {}).flatMap(([path, text]) => [
    path,
    ...indent(text.trim(), '  ').split('\n'),
  ]);
  return [
    ['networkd', result.networkd.filter((line) => !told.has(line.split(': ')[0]))],
    ['why', cut(causes, MOST_CAUSES, style)],
    ['rendered', cut(rendered, MOST_RENDERED, style)],
    ...caveatDetails(result, style.verbose ?? false),
    ['note', notesOf(result, style)],
    ['again', [result.again]],
  ];
}

/** All that the reader needs to know the cause without a second run. */
export const detailsOf = (
  result: Result,
  style: Style = {},
  most = style.verbose ? Infinity : MOST_CAUSES,
): Detail[] => [
  ...planRows(result.plan, style.verbose),
  ...findingDetails(result.failures, result, most, style),
  ...warningDetails(result, style),
  ...contextDetails(result, style),
];

export const textOfDetails = (all: Detail[]): string => printable(linesOf(all).join('\n'));

/** The error or the findings of a result, as text. */
export const details = (result: Result, style: Style = {}): string =>
  result.status === 'error'
    ? printable(`${placeText(result)}: ${result.reason}`)
    : textOfDetails(detailsOf(result, style));

export const isBad = ({ exitCode }: Result): boolean => exitCode !== 0;

export function summary(results: Result[]): string {
  const counts = groupBy(results, ({ status }) => status);
  const names: [Status, string][] = [
    ['passed', 'passed'],
    ['failed', 'failed'],
    ['error', 'could not run'],
    ['known-failure', 'failed as known'],
    ['skipped', 'skipped'],
  ];
  return names
    .flatMap(([status, name], index) =>
      counts.has(status) || index < 2 ? [`${counts.get(status)?.length ?? 0} ${name}`] : [],
    )
    .join(', ');
}

/** The runs of each case, for `--repeat`. */
export const repeatsOf = (results: Result[]): Result[][] => [
  ...groupBy(results, ({ file, name, image, renderer }) =>
    JSON.stringify([file, name, image, renderer?.name]),
  ).values(),
];
