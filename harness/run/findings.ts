import type { Allows } from '../config/declare/allow.ts';
import { CODES, type Code } from '../config/declare/codes.ts';
import type { Fault } from '../config/declare/collector.ts';
import type { Cause } from '../config/explain/cause.ts';
import { causeFinder, causesIn } from '../config/explain/explain.ts';
import { placeOfFailedPart } from '../config/explain/failed-parts.ts';
import { linkNamed, type State } from '../kernel/state.ts';
import type { Machine } from '../network/machine/machine.ts';
import type { Problem } from '../network/settle/problems.ts';
import type { Settled } from '../network/settle/settle.ts';
import type { Check } from '../scenario/expect/check.ts';
import type { Outcome } from '../scenario/expect/judge.ts';
import { type Place, placeText } from '../support/errors.ts';
import { lookUp } from '../support/text.ts';
import type { Failure } from './result.ts';

/** A failed check or a problem, as it is reported. */
export interface Found {
  failure: Failure;
  source?: Outcome | Problem;
  /** The finding that it only follows from. To accept that one is to accept this. */
  follows?: Failure | undefined;
}

/** Where something was judged: after which step, at which block, and whether that asks for all that is declared. */
export interface Stage {
  step: string | undefined;
  place: Place;
  declares: boolean;
}

function kindOf({ key, absent, table, fault }: Check): string {
  if (fault) return CODES[fault as Code].kind;
  if (key === 'exactly') return 'extra';
  if (absent) return 'present';
  return table || /^(log|events)$/.test(key) ? 'missing' : 'expected';
}

const MISSING: Record<string, Code> = { addresses: 'address-missing', routes: 'route-missing', rules: 'rule-missing' };

const OF_PROBLEMS = { link: 'link-failed', unsettled: 'never-settles', crash: 'networkd-crashed' } as const;

const lacksLink = ({ link, absent, peer }: Check, state: State) => link && !absent && !peer && !linkNamed(state, link);

/** The code of a declaration that does not hold, where no cause is proved. */
function plainCodeOf({ check, lostBy }: Outcome, state: State): Code {
  if (lostBy === 'renderer') return 'lost-by-renderer';
  if (lacksLink(check, state)) return 'link-missing';
  if (check.absent) return 'not-switched-off';
  return check.table ? (lookUp(MISSING, check.table) ?? 'entry-missing') : 'wrong-value';
}

function failureOf(outcome: Outcome, cause: Cause | undefined, state: State, step: string | undefined): Failure {
  const { check, actual, nearest, lostBy } = outcome;
  const { key, absent, place, peer, fault, declared } = check;
  return {
    ...place,
    kind: kindOf(check),
    code: (fault as Code | undefined) ?? (declared ? (cause?.code ?? plainCodeOf(outcome, state)) : undefined),
    lostBy,
    text: check.text + (peer ? ` (at the peer of ${peer})` : ''),
    step,
    key: check.table && !absent && key !== 'exactly' ? key : 'found',
    actual,
    nearest,
    cause: cause?.text ?? (lacksLink(check, state) ? `there is no link ${check.link}` : undefined),
  };
}

/** Gives each failed check and each problem its place, its code and its cause. */
export function findingsOf(
  { files, options }: Machine,
  { state, waiting }: Settled,
  outcomes: Outcome[],
  problems: Problem[],
  { step, place, declares }: Stage,
): Found[] {
  const failed = outcomes.filter(({ passed }) => !passed);
  if (failed.length + problems.length === 0) return [];
  const facts = { state, waiting, files, version: options.version };
  const causes = causesIn(facts).filter(({ code }) => code);
  const causeOf = causeFinder(causes);
  const ofChecks = failed.map((source) => {
    const isWarning = source.check.fault && CODES[source.check.fault as Code].level === 'warning';
    const cause = isWarning || source.lostBy === 'renderer' ? undefined : causeOf(source.check);
    return { source, failure: failureOf(source, cause, state, step) };
  });
  const ofProblems = problems.map((source) => {
    const { text, kind, link, peer } = source;
    const cause = causes.find(({ breaks }) => link && !peer && breaks === link);
    // A configuration speaks of a link at what broke it or what it lacks, or else at anything of its, or in its file.
    const own = ofChecks.filter(({ source: { check } }) => check.declared && check.link === link);
    const lacking = own.find(({ failure }) => cause && failure.cause === cause.text) ?? own[0];
    const spoken = () =>
      (lacking?.source ?? outcomes.find(({ check }) => check.declared && check.link === link))?.check.place ??
      files.get(state.networkd[link ?? '']?.file ?? '')?.origin;
    const code = declares ? (cause?.code ?? OF_PROBLEMS[kind]) : undefined;
    const where = (link && declares && ((!cause && placeOfFailedPart(link, facts)) || spoken())) || place;
    return { source, failure: { ...where, kind, code, text, step, actual: [], cause: cause?.text ?? (link && text) } };
  });
  // Which of its entries a broken link goes without is a matter of order, so they are all put down to the link.
  const all = ofChecks.map(({ source, failure }): Found => {
    const { link, peer } = source.check;
    const head = ofProblems.find((each) => link && each.source.link === link && each.source.peer === peer)?.failure;
    if (!head || failure.kind !== 'missing' || failure.cause || failure.lostBy === 'renderer')
      return { source, failure };
    return { source, failure: { ...failure, code: failure.code && head.code, cause: head.cause }, follows: head };
  });
  return [...all.filter(({ follows }) => !follows), ...all.filter(({ follows }) => follows), ...ofProblems];
}

export const foundOfFault = (fault: Fault): Found => {
  const { file, line, code, text } = fault;
  return { failure: { file, line, kind: CODES[code].kind, code, text, actual: [] } };
};

export type Sorted = Record<'errors' | 'warnings' | 'allowed', Found[]>;

/** Sorts findings by their level. Nothing accepts a problem that kept the machine from being judged. */
export function sortFindings(found: Found[], allows: Allows): Sorted {
  const sorted: Sorted = { errors: [], warnings: [], allowed: [] };
  const isAllowed = (failure: Failure | undefined) => failure?.code && allows(failure.code, failure);
  for (const each of found) {
    const { failure, follows, source } = each;
    const isFatal = source && 'fatal' in source && source.fatal;
    if (!isFatal && (isAllowed(failure) || isAllowed(follows))) sorted.allowed.push(each);
    else sorted[failure.code && CODES[failure.code].level === 'warning' ? 'warnings' : 'errors'].push(each);
  }
  return sorted;
}

/** The warnings, without those of a retired key that is the cause of an error at its line. */
export function warningsIn(warnings: Found[], errors: Found[]): Failure[] {
  const failed = new Set(failuresIn(errors).map(placeText));
  return failuresIn(warnings).filter((each) => each.code !== 'deprecated' || !failed.has(placeText(each)));
}

export const failuresIn = (found: Found[]): Failure[] => found.map(({ failure }) => failure);
