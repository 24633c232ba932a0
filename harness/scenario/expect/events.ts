import { z } from 'zod';
import { type Change, parseChange, printChange, sameChange } from '../../kernel/events.ts';
import { field } from '../../kernel/grammar.ts';
import type { State } from '../../kernel/state.ts';
import { MachineError } from '../../support/errors.ts';
import { filled } from '../../support/yaml/schema-fields.ts';
import { type Claim, expectation, linksIn } from './check.ts';
import { rowsOf, rowsSchema } from './list-or-text-block.ts';

/** The place of the first such event, or -1. With notifications lost, neither answer could be trusted. */
function firstIndex(state: State, change: Change, absent: boolean): number {
  if (state.eventGap) throw new MachineError(`events cannot be judged: ${state.eventGap}`);
  return state.events.findIndex((event) => sameChange(change, event, absent));
}

const linkOf = (change: Change) => ('link' in change ? change.link : field(change.entry, 'dev'));

const linksOf = (change: Change) => ('link' in change ? [change.link] : linksIn(change.entry));

export const events = expectation(
  rowsSchema.describe('Events that must have happened at some time, such as "link eth0 down"'),
  (value, context) =>
    rowsOf(value, context).map(({ text, path, row }): Claim => {
      const change = context.at(path, () => parseChange(text), row);
      return {
        text,
        path,
        row,
        written: text,
        link: linkOf(change),
        links: linksOf(change),
        test({ state }) {
          const event = state.events[firstIndex(state, change, context.absent)];
          return {
            holds: event !== undefined,
            actual: [event ? `at ${event.ms} ms: ${printChange(event)}` : 'it never happened'],
          };
        },
      };
    }),
);

const chain = z.array(filled).min(2, 'an order needs two events or more');

export const order = expectation(
  z.array(chain).describe('Lists of events. The events of each list must first have happened in that order'),
  (chains, context) =>
    chains.map((texts, index): Claim => {
      const changes = texts.map((text, step) => context.at([index, step], () => parseChange(text)));
      return {
        text: texts.join(', then '),
        path: [index],
        written: texts,
        links: changes.flatMap(linksOf),
        test({ state }) {
          const placesOf = (wide: boolean) =>
            changes.map((change, step) => ({ text: texts[step], at: firstIndex(state, change, wide) }));
          const inOrder = (places: { at: number }[]) =>
            places.every(({ at }, step) => at > (places[step - 1]?.at ?? -1));
          // Under `absent`, what a line leaves out matches anything here too.
          const found = placesOf(context.absent && !inOrder(placesOf(false)));
          const never = found.filter(({ at }) => at < 0);
          if (never.length > 0) return { holds: false, actual: never.map(({ text }) => `never: ${text}`) };
          const holds = inOrder(found);
          const replacement = found.toSorted((a, b) => a.at - b.at).map(({ text }) => text);
          return { holds, actual: [replacement.join(', then ')], replacement };
        },
      };
    }),
);
