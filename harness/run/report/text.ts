import { placeText } from '../../support/errors.ts';
import { groupBy, indent, printable } from '../../support/text.ts';
import type { Result, Status } from '../result.ts';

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
    .map((value, index) => `${(index === 0 ? label : '').padEnd(9)} ${value}`.trimEnd());

const MOST_FAILURES = 20;

const lostBy = (who: string, { renderer }: Result) =>
  who === 'renderer'
    ? `${renderer?.name}: its files do not say this${renderer?.name === 'cloud-init' ? ' (Ubuntu and Debian render as --with cloud-init-netplan does)' : ''}`
    : `networkd: the files of ${renderer?.name} say this`;

/** A place in a file, or a label with its values. */
export type Detail = string | [label: string, values: (string | undefined)[]];

const linesOf = (all: Detail[]) => all.flatMap((detail) => (typeof detail === 'string' ? detail : row(...detail)));

/** What a check of declarations took for granted, and what it left out. Lines with one reason go together. */
export function caveatDetails({ assumed = [], unchecked = [] }: Result): Detail[] {
  const groups = [...groupBy(unchecked, ({ file, why }) => `${file} ${why}`).values()].map((same) => {
    const items = same.slice(0, MOST_FAILURES).map(({ text, line }) => `${text} (line ${line})`);
    const more = same.length > MOST_FAILURES ? ` and ${same.length - MOST_FAILURES} more` : '';
    return `${same[0]?.file}: ${items.join(', ')}${more}: ${same[0]?.why}`;
  });
  return [
    ['assumed', assumed],
    ['unchecked', groups],
  ];
}

export const caveats = (result: Result): string[] => linesOf(caveatDetails(result));

/** All that the reader needs to know the cause without a second run. */
export function detailsOf(result: Result, most = MOST_FAILURES): Detail[] {
  let listed = '';
  const failures = result.failures.slice(0, most).flatMap((failure, index, shown): Detail[] => {
    // Lines missing from one table share its listing, which follows the last of them.
    const listing = failure.actual.join('\n');
    const sameAsNext = shown[index + 1]?.kind === failure.kind && shown[index + 1]?.actual.join('\n') === listing;
    const actual: Detail[] =
      sameAsNext || !failure.key
        ? []
        : [[failure.key, listing ? failure.actual : failure.key === 'found' ? [] : ['(none)']]];
    const heading = placeText(failure) + (failure.step ? `  after ${failure.step}` : '');
    const isNew = heading !== listed;
    listed = heading;
    return [
      ...(isNew ? [heading] : []),
      [failure.kind, [failure.text]],
      ['nearest', [failure.nearest]],
      ...actual,
      ['lost by', [failure.lostBy && lostBy(failure.lostBy, result)]],
    ];
  });
  const more = result.failures.length - most;
  const rendered = Object.entries(result.rendered ?? {}).map(([path, text]) => `${path}\n${indent(text.trim(), '  ')}`);
  return [
    ...failures,
    ...(more > 0 ? [`... and ${more} more`] : []),
    ['networkd', result.networkd],
    ['why', result.causes],
    ['rendered', rendered],
    ...caveatDetails(result),
    ['note', result.notes],
    ['again', [result.again]],
  ];
}

/** The error or the failures of a result, as text. */
export const details = (result: Result): string =>
  printable(
    result.status === 'error' ? `${placeText(result)}: ${result.reason}` : linesOf(detailsOf(result)).join('\n'),
  );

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
  ...groupBy(results, ({ file, image, renderer }) => JSON.stringify([file, image, renderer?.name])).values(),
];
