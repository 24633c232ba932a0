import { linkNamed } from '../state/state.ts';
import { didYouMean } from '../text.ts';
import type { Check, Finding, Observation } from './check.ts';

export interface Outcome extends Omit<Finding, 'holds'> {
  check: Check;
  passed: boolean;
}

/**
 * Judges one check. `mentioned` tells whether the scenario has a name anywhere outside its expectations: what is
 * absent from a misspelt link is absent for the wrong reason.
 */
export function judge(check: Check, seen: Observation, mentioned: (name: string) => boolean): Outcome {
  const { link, absent } = check;
  if (absent && link && !linkNamed(seen.state, link) && !mentioned(link)) {
    const hint = didYouMean(
      link,
      seen.state.links.map(({ ifname }) => ifname),
    );
    return { check, passed: false, actual: [`nothing in the scenario makes a link "${link}"${hint}`] };
  }
  const { holds, ...finding } = check.test(seen);
  return { ...finding, check, passed: holds === !absent };
}
