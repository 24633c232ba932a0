import { z } from 'zod';
import { linkNamed } from '../../kernel/state.ts';
import { address, isAddress, switchOf } from '../../kernel/values.ts';
import { quote, words } from '../../support/text.ts';
import { text } from '../../support/yaml/schema-fields.ts';
import { type Claim, expectation } from './check.ts';

/** Dots become slashes, except those in a link's name such as `eth0.30`. */
export function fileOf(name: string): string {
  if (name.includes('/')) return name;
  const [, before, link, after] = /^(net\.\w+\.(?:conf|neigh))\.(.+)\.(\w+)$/.exec(name) ?? [];
  return before ? `${before.replaceAll('.', '/')}/${link}/${after}` : name.replaceAll('.', '/');
}

export const linkOf = (key: string) => /^net\/\w+\/(?:conf|neigh)\/(?!all\/|default\/)([^/]+)\//.exec(fileOf(key))?.[1];

const name = z.string().regex(/^(?!.*\.\.)\w[\w./-]*$/, 'this is not the name of a sysctl');

const isNumber = (word: string) => /^(-?\d+|0x[\da-f]+)$/i.test(word);

/** The kernel reads a leading 0 as octal. */
function spelling(word: string): string {
  if (isNumber(word)) return BigInt(word.replace(/^0(?=[0-7]+$)/, '0o')).toString();
  return word.includes(':') && isAddress(word) ? address(word) : word;
}

/** Undefined if the sysctl could never have that value, since it holds numbers, or another count of them. */
function same(expected: string, actual: string): boolean | undefined {
  const found = words(actual).map(spelling);
  const numeric = found.length > 0 && found.every(isNumber);
  const wanted = words(expected).map((word) => spelling((numeric && switchOf(word)) || word));
  if (numeric && (wanted.length !== found.length || !wanted.every(isNumber))) return undefined;
  return wanted.join(' ') === found.join(' ');
}

/** These belong to one network namespace, so a value can be tried in an empty one. */
const CAN_BE_TRIED = /^net\/(ipv[46]\/(conf|neigh)\/[^/]+|ipv4(?=\/ip_))\//;

const OUT_OF_RANGE = 'netproof: out of range';

/** Prints the sysctl. With `doubted`, it also asks the kernel whether it could ever have that value. */
function probeFor(key: string, doubted: string | undefined): string {
  const read = `print_file ${quote(`/proc/sys/${fileOf(key)}`)}`;
  if (doubted === undefined || !CAN_BE_TRIED.test(fileOf(key))) return read;
  const twin = `/proc/sys/${fileOf(key).replace(/\/(conf|neigh)\/[^/]+/, '/$1/lo')}`;
  const trial = `unshare --net bash -c 'echo "$1" >"$0"' ${quote(twin)} ${quote(switchOf(doubted) ?? doubted)}`;
  return `${read} && { [[ $(${trial} 2>&1) != *'Invalid argument'* ]] || echo ${OUT_OF_RANGE}; }`;
}

export const sysctl = expectation(
  z
    .record(name, z.union([text, z.boolean().transform((on) => (on ? '1' : '0'))]))
    .describe('Maps each sysctl to its value, as in `{ net.ipv4.conf.eth0.forwarding: 1 }`'),
  (spec, { absent }) =>
    Object.entries(spec).map(
      ([key, expected]): Claim => ({
        text: `${key} = ${expected}`,
        path: [key],
        written: expected,
        link: linkOf(key),
        probe: { command: probeFor(key, absent ? expected : undefined), builtin: true },
        test({ answer, state }) {
          const link = linkOf(key);
          // That a link's sysctl is missing with the link is no mistake.
          const mistake = !link || linkNamed(state, link) !== undefined;
          if (answer.status !== 0) return { holds: 'unknown', mistake, actual: [`there is no sysctl ${key}`] };
          const actual = words(answer.stdout.replace(OUT_OF_RANGE, '')).join(' ');
          const replacement = /^-?\d{1,15}$/.test(actual) ? Number(actual) : actual;
          const holds = same(expected, actual);
          if (holds === undefined || (!holds && answer.stdout.includes(OUT_OF_RANGE)))
            return { holds: 'unknown', mistake: true, actual: [`${key} = ${actual}, and cannot be "${expected}"`] };
          return { holds, actual: [`${key} = ${actual}`], replacement };
        },
      }),
    ),
);
