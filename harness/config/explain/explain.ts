import type { Problem } from '../../network/settle/problems.ts';
import type { Check } from '../../scenario/expect/check.ts';
import { groupBy, unique } from '../../support/text.ts';
import { missingCarrier } from './carrier.ts';
import type { Cause, Facts } from './cause.ts';
import { globalDeviceRoutes, unreachableGateways } from './gateways.ts';
import { ignoredKeys } from './ignored-keys.ts';
import { statusLine, warningLines } from './log.ts';
import { missingLinks } from './missing-links.ts';
import { refusedLinks } from './refused-links.ts';
import { squashedRoutes } from './squashed-routes.ts';
import { unmatchedFiles } from './unmatched-files.ts';
import { unreadableFiles } from './unreadable-files.ts';

const FINDERS: ((facts: Facts) => Cause[])[] = [
  squashedRoutes,
  unreachableGateways,
  globalDeviceRoutes,
  unmatchedFiles,
  missingLinks,
  ignoredKeys,
  missingCarrier,
  refusedLinks,
  unreadableFiles,
];

export const causesIn = (facts: Facts): Cause[] => FINDERS.flatMap((find) => find(facts));

/** Gives a function that finds the first cause of a check, without a look at those that are about other gateways. */
export function causeFinder(causes: Cause[]): (check: Check) => Cause | undefined {
  const byGateway = groupBy(causes, ({ gateway }): unknown => gateway);
  const among = (gateway: unknown, check: Check) => byGateway.get(gateway)?.find((each) => each.explains(check));
  return (check) => (check.pattern?.via ? among(check.pattern.via, check) : undefined) ?? among(undefined, check);
}

const MOST_LINES = 12;

/** What networkd has to say of the links that failed, and the causes that the facts prove. */
export function explain(facts: Facts, failed: Check[], problems: Problem[]): { networkd: string[]; causes: string[] } {
  const named = [...failed, ...problems].map(({ link }) => link);
  const all = facts.state.links.map(({ ifname }) => ifname).filter((name) => name !== 'lo');
  const links =
    named.every((name) => name && all.includes(name)) && named.length > 0
      ? all.filter((name) => named.includes(name))
      : all;
  const first = failed.slice(0, 100);
  const causes = causesIn(facts).filter(
    (cause) =>
      problems.some(({ link }) => link && link === cause.breaks) || first.some((check) => cause.explains(check)),
  );
  return {
    networkd: [
      ...facts.state.links
        .filter(({ ifname }) => links.includes(ifname))
        .slice(0, MOST_LINES)
        .flatMap((link) => statusLine(facts, link)),
      ...warningLines(facts, links).slice(0, MOST_LINES),
    ],
    causes: unique(causes.map(({ text }) => text)),
  };
}
