import { expect, type MatcherState } from 'vitest';
import type { State } from '../../kernel/state.ts';
import type { ExpectSpec } from '../../scenario/expect/registry.ts';
import { judgeState } from '../judge-state.ts';

export interface NetproofMatchers<R = unknown> {
  toHaveRoute(line: string): R;
  toHaveAddress(line: string): R;
  toHaveRule(line: string): R;
  toHaveNeighbour(line: string): R;
  toHaveNexthop(line: string): R;
  toHaveFdbEntry(line: string): R;
  toHaveMdbEntry(line: string): R;
  toHaveVlan(line: string): R;
  toHaveQdisc(line: string): R;
  toHaveTcClass(line: string): R;
  toHaveLink(name: string, attributes?: Record<string, unknown>): R;
  toHaveLogged(text: string): R;
  toHaveEventsInOrder(...events: string[]): R;
}

declare module 'vitest' {
  // biome-ignore lint/suspicious/noExplicitAny: it must be declared as vitest declares it
  interface Matchers<T = any> extends NetproofMatchers<T> {}
}

/** `.not` is judged as `absent` is: whatever the line leaves out matches anything. */
const matcher = <Arguments extends unknown[]>(blockOf: (...given: Arguments) => object) =>
  function (this: MatcherState, state: State & { problems?: string[] }, ...given: Arguments) {
    if (!Array.isArray(state?.routes)) throw new TypeError('expected the result of "await box.state()"');
    const block = blockOf(...given);
    const outcomes = judgeState(state, (this.isNot ? { absent: block } : block) as ExpectSpec);
    const failed = outcomes.find(({ passed }) => !passed);
    // As in a scenario, nothing passes beside a link that failed or is stuck.
    const [problem] = state.problems ?? [];
    if (problem && !failed) return { pass: Boolean(this.isNot), message: () => problem };
    const nearest = failed?.nearest ? `\nnearest: ${failed.nearest}` : '';
    return {
      pass: this.isNot ? failed !== undefined : failed === undefined,
      message: () => `expected ${this.isNot ? 'no ' : ''}${failed?.check.text}${nearest}`,
      expected: this.isNot ? '' : failed?.check.text,
      actual: failed?.actual.join('\n'),
    };
  };

const line = (key: string) => matcher((text: string) => ({ [key]: [text] }));

expect.extend({
  toHaveRoute: line('routes'),
  toHaveAddress: line('addresses'),
  toHaveRule: line('rules'),
  toHaveNeighbour: line('neighbours'),
  toHaveNexthop: line('nexthops'),
  toHaveFdbEntry: line('fdb'),
  toHaveMdbEntry: line('mdb'),
  toHaveVlan: line('vlans'),
  toHaveQdisc: line('qdiscs'),
  toHaveTcClass: line('classes'),
  toHaveLink: matcher((name: string, attributes: object = {}) => ({ links: { [name]: attributes } })),
  toHaveLogged: line('log'),
  toHaveEventsInOrder: matcher((...events: string[]) => ({ order: [events] })),
} satisfies Record<keyof NetproofMatchers, unknown>);
