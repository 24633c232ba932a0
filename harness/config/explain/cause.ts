import { posix } from 'node:path';
import type { Entry } from '../../kernel/grammar.ts';
import type { Link } from '../../kernel/links.ts';
import { samePath } from '../../kernel/networkd/paths.ts';
import type { State } from '../../kernel/state.ts';
import * as v from '../../kernel/values.ts';
import type { Waiting } from '../../network/settle/problems.ts';
import type { Check } from '../../scenario/expect/check.ts';
import type { Files } from '../../scenario/files.ts';
import type { Setting } from '../../scenario/systemd/lines.ts';
import { matchLines } from '../../scenario/systemd/match.ts';
import { type Unit, unitsOf } from '../../scenario/systemd/search-path.ts';
import type { Place } from '../../support/errors.ts';
import { oncePer } from '../../support/text.ts';
import type { Code } from '../declare/codes.ts';

/** The files, and what came of them. */
export interface Facts {
  files: Files;
  state: State;
  waiting: Record<string, Waiting>;
  /** Of systemd. */
  version: number;
}

/** Something that the facts prove to be amiss. It is told only with a failure that it accounts for. */
export interface Cause {
  text: string;
  /** The code of the findings that it accounts for, if it is the whole of their cause. */
  code?: Code;
  /** The link that it leaves failed or stuck, if it does. */
  breaks?: string | undefined;
  /** It accounts only for routes through this gateway. */
  gateway?: string;
  /** Nothing is wrong with it until a check says so. */
  harmless?: boolean;
  explains(check: Check): boolean;
}

export interface Applied {
  link: Link;
  unit: Unit;
}

/** Each link with the scenario's file that networkd says it applied there. */
export function appliedUnits({ files, state }: Facts): Applied[] {
  const units = unitsOf(files, 'network');
  return state.links.flatMap((link) => {
    const unit = units.find(({ path }) => samePath(path, state.networkd[link.ifname]?.file));
    return unit ? [{ link, unit }] : [];
  });
}

export const placeOfMatch = ({ settings, place }: Unit): Place => matchLines(settings)[0]?.place ?? place;

/** The last line that the user wrote for one of some keys. A pattern may name the key's section too. */
export const placeOfKeys = (keys: RegExp, settings: Setting[], files: Files): Place | undefined =>
  settings.findLast(
    ({ section, key, path }) => (keys.test(key) || keys.test(`${section}.${key}`)) && !files.get(path)?.rendered,
  )?.place;

export const sortsBefore = (a: string, b: string): boolean => posix.basename(a) < posix.basename(b);

/** An address or prefix in the spelling that entries have, or undefined if it is neither. */
export function spelled(value: string): string | undefined {
  const prefix = v.cidrOf(value);
  return prefix && (v.lengthOf(prefix) === 0 ? 'default' : v.shortPrefix(prefix));
}

export const isMissingRoute = (check: Check, link: Link): check is Check & { pattern: Entry } =>
  check.key === 'routes' && !check.absent && !check.peer && (check.link ?? link.ifname) === link.ifname;

/** The addresses and prefixes in a file, each with and without its length. */
const addressesIn = oncePer(({ settings }: Unit): Set<unknown> => {
  const values = settings.flatMap(({ section, value }) => (section === 'Match' ? [] : (spelled(value) ?? [])));
  return new Set(values.flatMap((own) => [own, v.hostOf(own)]));
});

/** Whether a file asks for the address, gateway or destination that a check misses. */
export function asksFor(unit: Unit, { pattern, absent, peer }: Check): boolean {
  if (!pattern || absent || peer) return false;
  const wanted = [pattern.address, pattern.via ?? pattern.dst, pattern.from].filter(
    (value) => value && value !== 'default',
  );
  return wanted.some((value) => addressesIn(unit).has(value));
}
