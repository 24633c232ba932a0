import { z } from 'zod';
import { type Entry, field, type Grammar, printWords, readWords, tokenize } from '../../kernel/grammar.ts';
import { matches } from '../../kernel/table.ts';
import { parseAnswer } from '../../kernel/tables/route-lines.ts';
import { isLock } from '../../kernel/tables/route-metrics.ts';
import { readPrinted, routes } from '../../kernel/tables/routes.ts';
import * as v from '../../kernel/values.ts';
import { InputError } from '../../support/errors.ts';
import { quote, words } from '../../support/text.ts';
import { filled } from '../../support/yaml/schema-fields.ts';
import { type Claim, type CommandResult, expectation, linksIn } from './check.ts';

const question: Grammar = {
  words: {
    from: { value: v.address },
    iif: { value: v.linkName },
    oif: { value: v.linkName, aliases: ['dev'] },
    vrf: { value: v.linkName },
    mark: { value: v.integer },
    tos: {
      value: (text) => v.typeOfService(text).replace(/^(af|cs|ef).*/, (name) => name.toUpperCase()),
      aliases: ['dsfield'],
    },
    uid: { value: v.unsigned },
    ipproto: { value: v.anyWord },
    sport: { value: v.integer },
    dport: { value: v.integer },
  },
  flags: [],
};

/** The kernel answers with an error where there is no way. */
const REFUSALS: [string, RegExp][] = [
  ['unreachable', /Network is unreachable|No route to host/],
  ['prohibit', /Permission denied/],
  ['blackhole', /answers: Invalid argument/],
];

/** Lifetimes and such aside, and the table only if it is asked for: the question is where a packet goes. */
function picked(answer: CommandResult, destination: string, printed: boolean): Entry | undefined {
  const type = REFUSALS.find(([, sign]) => sign.test(answer.stdout))?.[0];
  if (answer.status === 0) {
    const entry = printed ? readPrinted(answer.stdout) : routes.read(answer.stdout)[0];
    return { ...entry, family: v.familyOf(destination) };
  }
  return type ? { type, dst: destination, family: v.familyOf(destination) } : undefined;
}

function readWanted(destination: string, wanted: string): Entry {
  const tokens = words(wanted).filter(
    (token, index) =>
      index > 1 || !v.isAddress(token) || /^via$/i.test(words(wanted)[0] ?? '') || v.address(token) !== destination,
  );
  const type = /^(local|broadcast|multicast|unreachable|prohibit|blackhole)$/i.test(tokens[0] ?? '')
    ? tokens.shift()
    : '';
  if (!type && tokens.length === 0) throw new InputError('say what the kernel picks, such as "via 192.0.2.1 dev eth0"');
  return { table: 'all', ...parseAnswer([type, destination, ...tokens].join(' ')) };
}

/** The kernel leaves these words of the route out of its answer, so under `absent` they match anything. */
const UNTOLD = /^(metric|proto|scope|onlink|nhid|linkdown)$/;

const told = (pattern: Entry, answer: Entry): Entry =>
  Object.fromEntries(Object.entries(pattern).filter(([name]) => !UNTOLD.test(name) || name in answer));

export const routeGet = expectation(
  z
    .record(z.string(), filled)
    .describe('Maps each destination to the route that the kernel must pick, as `ip route get` shows it'),
  (spec, context) =>
    Object.entries(spec).map(([key, wanted]) =>
      context.at([key], (): Claim => {
        const [first = '', ...rest] = tokenize(key);
        const destination = v.address(first);
        const selectors = readWords(question, rest, {});
        const asked = words(printWords(question, selectors).join(' '));
        const pattern = readWanted(destination, wanted);
        // `ip -json` does not show that a metric is locked.
        const printed = Object.keys(pattern).some(isLock);
        const source = field(selectors, 'from');
        return {
          text: `${key}: ${wanted}`,
          path: [key],
          written: wanted,
          link: field(pattern, 'dev'),
          links: [...linksIn(selectors), ...linksIn(pattern)],
          // From an IPv4 address that is not the machine's own, nothing is reachable.
          named:
            context.absent && source && !selectors.iif && !source.includes(':')
              ? { noun: 'address', name: source }
              : undefined,
          probe: {
            command: `ip ${printed ? '-oneline' : '-json'} route get ${[destination, ...asked].map(quote).join(' ')}`,
            builtin: true,
          },
          test({ answer }) {
            const entry = picked(answer, destination, printed);
            if (!entry) return { holds: 'unknown', actual: [answer.stdout.trim()] };
            const { type, via, dev } = entry;
            const replacement = routes.print({ type, via, dev, ...(pattern.src && { src: entry.src }) });
            return {
              holds: matches(routes, context.absent ? told(pattern, entry) : pattern, entry, context.absent),
              actual: [routes.print(entry)],
              replacement,
            };
          },
        };
      }),
    ),
);
