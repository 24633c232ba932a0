import { CODES } from '../../config/declare/codes.ts';
import type { Declared } from '../../config/declare/declare.ts';
import { checksNear, lineOf, placeOfLink, speaksOf } from '../../config/declare/locate.ts';
import { type Access, Visited } from '../../config/traffic/kept-hosts.ts';
import { type Way, wayText } from '../../config/traffic/routing.ts';
import { type Difference, factOf } from '../../network/compare/differences.ts';
import type { Fact } from '../../network/compare/facts.ts';
import type { Failure } from '../../run/result.ts';
import type { Check } from '../../scenario/expect/check.ts';
import { type Place, placeText } from '../../support/errors.ts';
import { groupBy, oncePer } from '../../support/text.ts';
import type { Amiss } from './remedies.ts';
import { type Changed, isFinal, type Moment } from './running.ts';

export const [THE_CHANGE, NEXT_BOOT] = ['the change', 'the next boot'];

/** A finding, and what a remedy must mend for it to go. */
export interface Found {
  failure: Failure;
  amiss?: Amiss;
}

/** The line behind a fact, in the first of these configurations that has one, or else where one speaks of its link. */
export function placeOf(fact: Fact, sides: (Declared | undefined)[], top: Place): Place {
  const known = sides.filter((side) => side !== undefined);
  const [{ file, line } = top] = [
    ...known.flatMap((side) => lineOf(fact, side) ?? []),
    ...known.flatMap((side) => placeOfLink(fact.link, side) ?? []),
  ];
  return { file, line };
}

const failedChecks = ({ outcome }: Moment) => outcome.outcomes.flatMap(({ passed, check }) => (passed ? [] : check));

const failedByLine = oncePer((moment: Moment) =>
  groupBy(failedChecks(moment), ({ text, place }) => `${place.line} ${text}`),
);

/** These say more than that something was not applied. */
const keepsItsCode = ({ code = 'not-applied' }: Failure) =>
  /^(link|unsettled|crash|step|traffic)$/.test(CODES[code].kind);

function notApplied(failure: Failure, changed: Moment, altered: Difference[]): Found {
  const [check] = failedByLine(changed).get(`${failure.line} ${failure.text}`) ?? [];
  const problem = changed.outcome.problems.find(({ text, fatal }) => text === failure.text && !fatal);
  const own = { ...failure, step: THE_CHANGE };
  const isOfBrokenLink = changed.outcome.problems.some(({ link }) => link && link === check?.link);
  if (keepsItsCode(failure) || isOfBrokenLink)
    return { failure: own, ...(problem && { amiss: { text: problem.text, link: problem.link } }) };
  const { before, after } = altered.find(({ after }) => check && after && speaksOf(check, after)) ?? {};
  const changes =
    before && after
      ? { text: `${subjectOf(before)}, but ${placeText(failure)} says ${after.value}`, key: undefined }
      : {
          text: `${check?.absent ? 'the absence of ' : ''}${failure.text.replace('never takes effect', 'takes no effect yet')}${check?.fault ? '' : ' is not applied'}`,
        };
  return {
    failure: { ...own, ...changes, kind: CODES['not-applied'].kind, code: 'not-applied', lostBy: undefined },
    amiss: { text: failure.text, link: check?.link },
  };
}

/** The errors of both machines. One that both have is the configuration's own, and is told of once. */
export function errorsOf(changed: Moment, fresh: Moment, found: Difference[]): Found[] {
  // Why a link is stuck may be worded otherwise on a machine that has a past.
  const keyOf = ({ kind, text, ...place }: Failure) =>
    kind === 'unsettled' ? text.split(',')[0] : placeText(place) + text;
  const [now, later] = [changed, fresh].map(({ outcome }) => new Set(outcome.failures.map(keyOf)));
  const altered = found.filter(({ before, after }) => before && after);
  const stepOf = (failure: Failure) => (now?.has(keyOf(failure)) ? undefined : NEXT_BOOT);
  return [
    ...changed.outcome.failures
      .filter((each) => !later?.has(keyOf(each)))
      .map((each) => notApplied(each, changed, altered)),
    ...fresh.outcome.failures.map((failure) => ({ failure: { ...failure, step: stepOf(failure) } })),
  ];
}

const subjectOf = ({ key, link, name, value }: Fact) =>
  key === 'sysctl'
    ? `${name} stays ${value}`
    : name === 'state'
      ? `${link} stays ${value}`
      : `${link} keeps ${name} ${value}`;

function leftOverText({ before, after }: Difference): string {
  if (!before) return `${after.line} comes only with the next boot`;
  if (!after) return `${before.line} stays until the next boot`;
  const verb = before.key === 'sysctl' || before.name === 'state' ? 'is' : 'has';
  return `${subjectOf(before)} until the next boot, and then ${verb} ${after.value}`;
}

/** A route with the destination of one that is missing, which the error shows as the nearest. */
const isInTheWay = ({ key, entry }: Fact, { table, pattern }: Check) =>
  key === 'routes' && table === key && ['dst', 'via', 'table'].every((name) => pattern?.[name] === entry?.[name]);

/** How the changed machine differs from a fresh boot, apart from what an error has said already. */
export function leftOversOf(changed: Changed, fresh: Moment, found: Difference[], top: Place): Found[] {
  const checks = [changed, fresh].flatMap(failedChecks);
  const broken = [changed, fresh].flatMap(({ outcome }) => outcome.problems.flatMap(({ link }) => link ?? []));
  const isTold = (fact: Fact | undefined) =>
    fact &&
    (broken.includes(fact.link ?? '') ||
      checksNear(fact, checks).some((check) => speaksOf(check, fact) || isInTheWay(fact, check)));
  return found
    .filter(({ before, after }) => !isTold(before) && !isTold(after))
    .map((each) => {
      const [fact, sides] = [factOf(each), [changed.old, fresh.outcome.declared]];
      const place = placeOf(fact, each.before ? sides : sides.reverse(), top);
      return {
        failure: { ...place, kind: CODES['left-over'].kind, code: 'left-over', text: leftOverText(each), actual: [] },
        amiss: { text: fact.line, link: fact.link },
      };
    });
}

function untriedGateway({ host, gateway }: Access, way: Way, fresh: Moment, top: Place): Found {
  const fact: Fact = { key: 'routes', line: wayText(way), link: way.link, entry: way.route };
  const before = gateway ? `instead of ${gateway}` : 'and did not need one before';
  const text = `answers to ${host} now go through the gateway ${way.via} ${before}; make sure that a router is there`;
  const { kind } = CODES['gateway-untried'];
  return {
    failure: { ...placeOf(fact, [fresh.outcome.declared], top), kind, code: 'gateway-untried', text, actual: [] },
  };
}

/** Sends each host's packets to both machines. It gives a finding for each that is cut off or may be, and a line for each that is not. */
export async function hostsOf(
  changed: Changed,
  fresh: Moment,
  top: Place,
): Promise<[found: Found[], reached: string[]]> {
  const [found, reached] = [[] as Found[], [] as string[]];
  const visit = ({ machine, outcome: { settled } }: Moment) =>
    changed.accesses[0] && isFinal(settled) ? Visited.of(machine, settled) : undefined;
  const [now, later] = await Promise.all([visit(changed), visit(fresh)]);
  for (const access of changed.accesses) {
    const { host, address, link } = access;
    const [atOnce, atBoot] = await Promise.all([now?.whyCutOff(access), later?.whyCutOff(access)]);
    const why = atOnce ?? atBoot;
    if (!why && now && later) {
      const way =
        (await later.untriedWay(access, changed.before.state)) ?? (await now.untriedWay(access, changed.before.state));
      reached.push(`${host} still reaches ${address}${way ? `, if ${way.via} is a router` : ''}`);
      if (way) found.push(untriedGateway(access, way, fresh, top));
    }
    if (!why) continue;
    const entry = changed.before.state.addresses.find((each) => each.address === address);
    const sides = why.includes('no longer has') ? [changed.old] : [fresh.outcome.declared, changed.old];
    const place = placeOf({ key: 'addresses', line: address, link, ...(entry && { entry }) }, sides, top);
    const [text, step] = [
      `${host} no longer reaches ${address}: ${why}`,
      atOnce ? (atBoot ? undefined : THE_CHANGE) : NEXT_BOOT,
    ];
    found.push({ failure: { ...place, kind: CODES['cut-off'].kind, code: 'cut-off', text, step, actual: [] } });
  }
  return [found, reached];
}
