import { relative, resolve } from 'node:path';
import type { Place } from '../../support/errors.ts';
import { printable } from '../../support/text.ts';
import type { Failure, Result } from '../result.ts';
import { groupsOf, isWarning } from './groups.ts';
import { planRows } from './plan.ts';
import {
  circumstances,
  contextDetails,
  details,
  groupDetails,
  isBad,
  MOST_CAUSES,
  type Style,
  textOfDetails,
} from './text.ts';

const data = (text: string) => printable(text).replace(/[%\r\n]/g, encodeURIComponent);

const property = (text: string) => data(text).replace(/[:,]/g, encodeURIComponent);

function annotation(level: string, place: Place, title: string, text: string): string {
  const file = relative(process.env.GITHUB_WORKSPACE ?? '.', resolve(place.file));
  return `::${level} file=${property(file)},line=${place.line},title=${property(title)}::${data(text)}\n`;
}

/** One for each cause among a configuration's findings, and one for all that a scenario expected in vain. */
function annotationsOf(result: Result, style: Style): string[] {
  const { failures, warnings } = result;
  const title = `${result.name} [${circumstances(result)}]`;
  const isWhole = isBad(result) && (result.status === 'error' || failures.some(({ code }) => !code));
  const whole = isWhole
    ? [annotation('error', failures[0] ?? result, title, details({ ...result, warnings: [] }, style))]
    : [];
  const errors = isBad(result) && !isWhole ? groupsOf(failures).slice(0, MOST_CAUSES) : [];
  const own = [...errors, ...groupsOf(warnings).slice(0, MOST_CAUSES)].map((group, index) => {
    const [first] = group as [Failure];
    const context = index === 0 && errors[0] ? contextDetails(result, style) : [];
    const text = textOfDetails([...groupDetails(group, result), ...context]);
    return annotation(isWarning(first) ? 'warning' : 'error', first, `${first.code} in ${title}`, text);
  });
  const [first] = [...(result.plan?.changes ?? []), ...(result.plan?.interrupted ?? [])];
  const plan = first ? [annotation('notice', first, title, textOfDetails(planRows(result.plan, style.verbose)))] : [];
  return [...whole, ...own, ...plan];
}

/** Workflow commands that annotate the lines of a scenario or a configuration. */
export const github = (results: Result[], style: Style = {}): string =>
  results.flatMap((result) => annotationsOf(result, style)).join('');
