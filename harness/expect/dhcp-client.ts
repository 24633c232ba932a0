import { z } from 'zod';
import { filled, flag, mapping } from '../scenario/fields.ts';
import { type Claim, expectation } from './check.ts';
import { show } from './links.ts';

const sent = filled.nullable().optional();

const client = mapping({
  hostname: sent,
  'client-id': sent.describe('Bytes in hex, such as 01:02:00:00:00:00:01; "*" stands for any one byte'),
  'vendor-class': sent,
  'user-class': sent,
  broadcast: flag.optional().describe('Whether it asked for answers by broadcast'),
});

function same(key: string, expected: unknown, actual: string | null): boolean {
  if (key !== 'client-id' || expected === null || actual === null) return String(expected) === String(actual);
  const [wanted, found] = [String(expected).toLowerCase().split(':'), actual.split(':')];
  return wanted.length === found.length && wanted.every((byte, index) => byte === '*' || byte === found[index]);
}

export const dhcpClient = expectation(
  z.record(z.string(), client).describe("What a link's DHCPv4 client told its peer; null if it sent none"),
  (spec) =>
    Object.entries(spec).flatMap(([link, wanted]) =>
      Object.entries(wanted).map(
        ([key, expected]): Claim => ({
          text: `${link} sent ${key} ${show(expected)}`,
          path: [link, key],
          written: expected,
          link,
          test({ clients }) {
            if (!clients[link]) return { holds: 'unknown', actual: [`the peer of ${link} gave no lease`] };
            const actual = clients[link][key] ?? null;
            const replacement = key === 'broadcast' ? actual === 'true' : actual;
            return { holds: same(key, expected, actual), actual: [`${link} sent ${key} ${show(actual)}`], replacement };
          },
        }),
      ),
    ),
);
