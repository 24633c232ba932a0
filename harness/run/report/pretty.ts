import { indent, plural, printable } from '../../support/text.ts';
import type { Result, Status } from '../result.ts';
import {
  caveats,
  circumstances,
  details,
  isBad,
  LABELS,
  notesOf,
  remarkLines,
  repeatsOf,
  type Style,
  summary,
} from './text.ts';

const COLOURS: Record<Status, number> = { passed: 32, 'known-failure': 33, skipped: 2, failed: 31, error: 31 };

const paint = (colour: number, text: string) =>
  process.stdout.isTTY && process.stdout.hasColors() ? `\x1b[${colour}m${text}\x1b[0m` : text;

const oneLine = (text: string) => printable(text).replaceAll('\n', ' ');

function tallyOf({ checked, traffic, disturbances }: Result): string | undefined {
  if (checked === undefined) return undefined;
  const things = `the machine has ${checked === 1 ? 'the one thing that was' : `all ${checked} things that were`} checked`;
  const done = [
    traffic && 'traffic was sent',
    disturbances?.[0] && `it was disturbed in ${plural(disturbances.length, 'way')}`,
  ];
  return [things, ...done]
    .filter(Boolean)
    .join(', ')
    .replace(/, (?!.*, )/, ', and ');
}

export function prettyResult(result: Result, style: Style = {}): string {
  const { status, reason, why, backend } = result;
  const time = result.ms ? ` · ${(result.ms / 1000).toFixed(2)} s` : '';
  const heading = `${paint(COLOURS[status], LABELS[status].padEnd(5))} ${oneLine(result.name)}   ${paint(2, oneLine(circumstances(result)) + time)}`;
  const choice = backend && backend !== 'namespace' && why !== 'asked for' ? [why] : [];
  const asides = (
    isBad(result) ? choice : [reason, ...choice, ...notesOf(result, style), tallyOf(result), ...caveats(result, style)]
  ).flatMap((text) => (text ? [`      ${paint(2, oneLine(text))}`] : []));
  const body = isBad(result) ? `${details(result, style)}\n` : printable(remarkLines(result, style).join('\n'));
  return [heading, ...asides, ...(body ? [indent(body, '  ')] : [])].join('\n');
}

/** With `--repeat`, how often each case failed. */
function rates(results: Result[]): string[] {
  return repeatsOf(results).flatMap((runs) => {
    const [first] = runs;
    const bad = runs.filter(isBad).length;
    if (!first || runs.length === 1 || first.status === 'skipped') return [];
    const rate = `${bad} of ${runs.length} failed (${((100 * bad) / runs.length).toFixed(1)}%)`;
    return [`${paint(bad ? 31 : 32, rate)}  ${oneLine(first.name)}   ${oneLine(circumstances(first))}`];
  });
}

export const prettySummary = (results: Result[]): string =>
  [
    ...rates(results),
    '',
    ...(results.length > 0 && results.every(({ status }) => status === 'skipped')
      ? ['Nothing was checked: every case was skipped.']
      : []),
    summary(results),
  ].join('\n');
