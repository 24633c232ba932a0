import { placeText } from '../errors.ts';
import type { Result, Status } from '../run/result.ts';
import { groupBy, indent, printable } from '../text.ts';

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

/** What a check of declarations took for granted, and what it left out. Lines with one reason go together. */
export function caveats({ assumed = [], unchecked = [] }: Result): string[] {
  const groups = [...groupBy(unchecked, ({ file, why }) => `${file} ${why}`).values()].map((same) => {
    const items = same.slice(0, MOST_FAILURES).map(({ text, line }) => `${text} (line ${line})`);
    const more = same.length > MOST_FAILURES ? ` and ${same.length - MOST_FAILURES} more` : '';
    return `${same[0]?.file}: ${items.join(', ')}${more}: ${same[0]?.why}`;
  });
  return [...row('assumed', assumed), ...row('unchecked', groups)];
}

/** All that the reader needs to know the cause without a second run. */
export function details(result: Result): string {
  if (result.status === 'error') return printable(`${placeText(result)}: ${result.reason}`);
  let listed = '';
  const failures = result.failures.slice(0, MOST_FAILURES).flatMap((failure, index, shown) => {
    // Lines missing from one table share its listing, which follows the last of them.
    const listing = failure.actual.join('\n');
    const sameAsNext = shown[index + 1]?.kind === failure.kind && shown[index + 1]?.actual.join('\n') === listing;
    const actual =
      sameAsNext || !failure.key
        ? []
        : row(failure.key, listing ? failure.actual : failure.key === 'found' ? [] : ['(none)']);
    const heading = placeText(failure) + (failure.step ? `  after ${failure.step}` : '');
    const rows = [
      ...(heading === listed ? [] : [heading]),
      ...row(failure.kind, [failure.text]),
      ...row('nearest', [failure.nearest]),
      ...actual,
      ...row('lost by', [failure.lostBy && lostBy(failure.lostBy, result)]),
    ];
    listed = heading;
    return rows;
  });
  const more = result.failures.length - MOST_FAILURES;
  const rendered = Object.entries(result.rendered ?? {}).map(([path, text]) => `${path}\n${indent(text.trim(), '  ')}`);
  const rest = [
    ...row('networkd', result.networkd),
    ...row('why', result.causes),
    ...row('rendered', rendered),
    ...caveats(result),
    ...row('note', result.notes),
    ...row('again', [result.again]),
  ];
  return printable([...failures, ...(more > 0 ? [`... and ${more} more`] : []), ...rest].join('\n'));
}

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
