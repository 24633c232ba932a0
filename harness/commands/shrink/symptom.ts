import { appliedUnits, type Facts } from '../../config/explain/cause.ts';
import { causesIn } from '../../config/explain/explain.ts';
import { warningLines } from '../../config/explain/log.ts';
import { isAddress } from '../../kernel/values.ts';
import type { Failure, Result } from '../../run/result.ts';
import type { Outcome } from '../../scenario/expect/judge.ts';
import { textOf } from '../../scenario/files.ts';
import { unique } from '../../support/text.ts';
import { within, wordsIn } from './required-words.ts';

/** `file:7` or `file:7:2`, but no address, and no address with a port. */
const PLACE = /(?<![^\s(])(?![\d.]+:)[^\s(:]+:\d+(:\d+)?(?!:?\w|::)|\b(line|column) \d+/g;

/** Text without the numbers of lines, which move as others go. */
const unplaced = (text: string) => text.replace(PLACE, '@').trim();

export const nameOf = ({ kind, text }: Pick<Failure, 'kind' | 'text'>): string => `${kind} ${unplaced(text)}`;

/** The number of the step after which something was seen, or 0. */
export const stageOf = ({ step }: { step?: string | undefined }): number =>
  Number(/^step (\d+)/.exec(step ?? '')?.[1] ?? 0);

export const outcomeOf = ({ evidence }: Result, failure: Failure): Outcome | undefined =>
  evidence?.outcomes.find(
    ({ check, passed, step }) =>
      !passed && step === failure.step && check.place.line === failure.line && failure.text.startsWith(check.text),
  );

const factsOf = ({ evidence, systemd = 0 }: Result): Facts | undefined =>
  evidence?.state && { state: evidence.state, files: evidence.files, version: systemd, waiting: {} };

/** The links that a failure is about: those that it names, or else those whose files have one of its addresses. */
export function linksOf(result: Result, failure: Failure): string[] {
  const [facts, check] = [factsOf(result), outcomeOf(result, failure)?.check];
  if (!facts || check?.fault || check?.peer) return [];
  if (check?.link) return [check.link];
  const said = wordsIn(failure.text);
  const named = facts.state.links.map(({ ifname }) => ifname).filter((name) => said.includes(name.toLowerCase()));
  if (named.length > 0) return named;
  return appliedUnits(facts)
    .filter(({ unit }) =>
      unit.settings.some(({ value }) => wordsIn(value).some((word) => isAddress(word) && said.includes(word))),
    )
    .map(({ link }) => link.ifname);
}

/** How a failure came about. */
export interface Symptom {
  /** This must stay as it is. */
  fixed: string;
  /** Each list may lose some of its entries, but not all, and may gain none. */
  reasons: Record<'causes' | 'errors' | 'found', string[]>;
  /** networkd's warnings, to which none may be added. */
  warnings: string[];
}

/** What is there in place of what was expected. A table's listing is left out, since it has to shrink. */
function foundFor({ kind, actual }: Failure): string[] {
  const errors = actual.filter((line) => /error/i.test(line));
  return kind === 'missing' ? [] : kind === 'renderer' && errors.length > 0 ? errors : actual;
}

/** An address that no file has can only come from a server. Without its client, it would be missing for that reason alone. */
function clientsBehind({ text }: Failure, links: string[], { files, state }: Facts): string[] {
  const written = [...files.values()].flatMap((file) => wordsIn(textOf(file)));
  if (within(wordsIn(text).filter(isAddress), written)) return [];
  const leased = state.addresses.filter(
    ({ dynamic, dev }) => dynamic && (links.length === 0 || links.includes(String(dev))),
  );
  return unique(leased.map(({ dev, family }) => `${dev} ${family}`));
}

export function symptomOf(result: Result, failure: Failure, links: string[]): Symptom {
  const [facts, check] = [factsOf(result), outcomeOf(result, failure)?.check];
  const warnings = facts ? warningLines(facts) : [];
  const causes = (facts ? causesIn(facts) : []).filter((cause) =>
    check ? cause.explains(check) : links.includes(cause.breaks ?? ''),
  );
  // An entry for another destination is nearest only by chance, and has nothing to do with the failure.
  const nearest = wordsIn(failure.nearest ?? '')[0] === wordsIn(failure.text)[0] ? failure.nearest : undefined;
  const setups = links.map((link) => facts?.state.networkd[link]?.setup);
  const plain = (texts: string[]) => unique(texts.map(unplaced));
  return {
    fixed: JSON.stringify([failure.lostBy, nearest, setups, facts && clientsBehind(failure, links, facts)]),
    reasons: {
      causes: plain(causes.map(({ text }) => text)),
      errors: plain(warnings.filter((line) => links.some((link) => line.startsWith(`${link}: `)))),
      found: plain(foundFor(failure)),
    },
    warnings: plain(warnings),
  };
}

/** Whether `now` is the failure that two runs of the original showed. What those disagree on is not asked of it. */
export function isSame(now: Symptom, [first, second]: [Symptom, Symptom]): boolean {
  const keeps = (key: keyof Symptom['reasons']) => {
    const [has, had, again] = [now.reasons[key], first.reasons[key], second.reasons[key]];
    if (!within(had, again) || !within(again, had)) return true;
    return within(has, had) && (has.length > 0 || had.length === 0);
  };
  return (
    [first.fixed, second.fixed].includes(now.fixed) &&
    (['causes', 'errors', 'found'] as const).every(keeps) &&
    within(now.warnings, [...first.warnings, ...second.warnings])
  );
}
