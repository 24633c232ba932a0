import { z } from 'zod';
import { text } from '../scenario/fields.ts';
import { quote, words } from '../text.ts';
import { type Claim, expectation } from './check.ts';

/** Dots become slashes, except those in a link's name such as `eth0.30`. */
function fileOf(name: string): string {
  if (name.includes('/')) return name;
  const [, before, link, after] = /^(net\.\w+\.(?:conf|neigh))\.(.+)\.(\w+)$/.exec(name) ?? [];
  return before ? `${before.replaceAll('.', '/')}/${link}/${after}` : name.replaceAll('.', '/');
}

const name = z.string().regex(/^(?!.*\.\.)\w[\w./-]*$/, 'this is not the name of a sysctl');

export const sysctl = expectation(
  z.record(name, z.union([text, z.boolean().transform((on) => (on ? '1' : '0'))])),
  (spec) =>
    Object.entries(spec).map(
      ([key, expected]): Claim => ({
        text: `${key} = ${expected}`,
        path: [key],
        written: expected,
        link: /^net\/\w+\/(?:conf|neigh)\/(?!all\/|default\/)([^/]+)\//.exec(fileOf(key))?.[1],
        probe: { command: `print_file ${quote(`/proc/sys/${fileOf(key)}`)}`, builtin: true },
        test({ answer }) {
          if (answer.status !== 0) return { holds: 'unknown', actual: [`there is no sysctl ${key}`] };
          const actual = words(answer.stdout).join(' ');
          const replacement = /^-?\d{1,15}$/.test(actual) ? Number(actual) : actual;
          return { holds: actual === words(expected).join(' '), actual: [`${key} = ${actual}`], replacement };
        },
      }),
    ),
);
