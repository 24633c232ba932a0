import { z } from 'zod';
import { server } from '../../kernel/networkd/json-description.ts';
import { linkNamed } from '../../kernel/state.ts';
import { linkName } from '../../kernel/values.ts';
import { InputError, MachineError } from '../../support/errors.ts';
import { filled, flag, mapping, oneOrMore } from '../../support/yaml/schema-fields.ts';
import { askResolved, replyOf } from './ask-resolved.ts';
import { type Claim, expectation } from './check.ts';
import { show } from './links.ts';
import { same, whyImpossible } from './networkd-values.ts';

const link = mapping({
  dns: oneOrMore(filled).optional().describe("All the link's name servers, in any order"),
  domains: oneOrMore(filled)
    .optional()
    .describe('All the domains of the link, in any order. One that is only for routing starts with "~"'),
  'default-route': flag
    .optional()
    .describe("Whether this link's servers are asked for names that are in no link's domains"),
});

/** Those of the link's properties on the bus that we read. */
interface Properties {
  DNSEx: { data: [family: number, address: number[], port: number, name: string][] };
  Domains: { data: [domain: string, onlyForRouting: boolean][] };
  DefaultRoute: { data: boolean };
}

const settingsOf = ({ DNSEx, Domains, DefaultRoute }: Properties) => ({
  dns: DNSEx.data.map(([, bytes, Port, ServerName]) => server(bytes, { Port, ServerName })),
  domains: Domains.data.map(([domain, onlyForRouting]) => (onlyForRouting ? `~${domain}` : domain)),
  'default-route': DefaultRoute.data,
});

/** The tilde counts, so it is put where no spelling drops it. The root is never searched, with or without one. */
const marked = (domains: string[]) => domains.map((domain) => domain.replace(/^~?\.$/, '~.').replace(/^~/, ' ~'));

/** resolved keeps a server under its link, and so names no link in its address. */
const unzoned = (servers: string[]) => servers.map((each) => each.replace(/%[^#]*/, ''));

function matches(key: string, expected: string[] | boolean, actual: string[] | boolean, absent: boolean): boolean {
  if (typeof expected === 'boolean' || typeof actual === 'boolean') return expected === actual;
  const spell = key === 'dns' ? unzoned : marked;
  return same(key, spell(expected), spell(actual), absent);
}

export const resolved = expectation(
  z.record(z.string(), link).describe('The settings that systemd-resolved has for each link'),
  (spec, { absent, at }) => {
    const names = Object.keys(spec).map((name) => at([name], () => linkName(name)));
    const probe = askResolved('links', names);
    return Object.entries(spec).flatMap(([name, wanted], index) =>
      Object.entries(wanted).map(([key, expected = []]): Claim => {
        at([name, key], () => {
          const why = whyImpossible(key, expected);
          if (why) throw new InputError(why);
        });
        return {
          text: `resolved ${name} ${key} ${show(expected)}`,
          path: [name, key],
          written: expected,
          link: name,
          probe,
          test({ answer, state }) {
            const reply = replyOf<[Properties]>(answer, index);
            if (!linkNamed(state, name)) return { holds: 'unknown', actual: [`there is no ${name}`] };
            if ('error' in reply) throw new MachineError(`systemd-resolved does not describe ${name}: ${reply.error}`);
            const actual = settingsOf(reply.data[0])[key as keyof typeof wanted];
            return {
              holds: matches(key, expected, actual, absent),
              actual: [`resolved ${name} ${key} ${show(actual)}`],
              replacement: actual,
            };
          },
        };
      }),
    );
  },
);
