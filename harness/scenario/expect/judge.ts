import { linkNamed, type State } from '../../kernel/state.ts';
import { didYouMean } from '../../support/text.ts';
import type { Check, Finding, Observation } from './check.ts';

export interface Outcome extends Omit<Finding, 'holds' | 'links'> {
  check: Check;
  passed: boolean;
  /** What it was judged on, if it failed. */
  state?: State | undefined;
  /** Of something that a renderer's input declares: whether it was still in the renderer's files. */
  lostBy?: 'renderer' | 'networkd' | undefined;
}

/** Tells whether the scenario has a name anywhere outside its expectations. */
export type Mentions = (name: string) => boolean;

const everExists = (state: State, name: string) =>
  linkNamed(state, name) !== undefined || state.events.some((event) => 'link' in event && event.link === name);

/** A link or a file that the check names and nothing makes. */
function misspelling(
  { link, links = [], named }: Check,
  more: string[],
  state: State,
  mentioned: Mentions,
): string | undefined {
  const stray = [link, ...links, ...more].find((name) => name && !everExists(state, name) && !mentioned(name));
  const names = state.links.map(({ ifname }) => ifname);
  if (stray) return `nothing in the scenario makes a link "${stray}"${didYouMean(stray, names)}`;
  return named && !mentioned(named.name) ? `the scenario has no ${named.noun} "${named.name}"` : undefined;
}

/** Judges one check. What is absent from a misspelt link is absent for the wrong reason, and so it fails. */
export function judge(check: Check, seen: Observation, mentioned: Mentions): Outcome {
  const { holds, links = [], ...finding } = check.test(seen);
  const stray = holds === true || check.declared ? undefined : misspelling(check, links, seen.state, mentioned);
  const passed = holds === !check.absent;
  if (!stray) return { ...finding, check, passed, state: passed ? undefined : seen.state };
  const actual = [stray, ...(check.absent ? [] : finding.actual)];
  return { ...finding, check, passed: false, mistake: true, actual };
}
