import { z } from 'zod';
import { filled, flag, mapping } from '../../support/yaml/schema-fields.ts';
import { type Claim, expectation, type Finding } from './check.ts';
import { show } from './links.ts';

const sent = filled.nullable().optional();

const client = mapping({
  hostname: sent.describe('The host name'),
  'client-id': sent.describe(
    'The client id as bytes in hex, such as 01:02:00:00:00:00:01. "*" stands for any one byte',
  ),
  'vendor-class': sent.describe('The vendor class'),
  'user-class': sent.describe('The user class'),
  broadcast: flag.optional().describe('Whether the client asked for answers by broadcast'),
});

function bytesOf(id: string): string[] {
  const bytes = /[:\s-]/.test(id) ? id.split(/[:\s-]/) : (id.match(/..?/g) ?? []);
  return bytes.map((byte) => (byte === '*' ? byte : byte.toLowerCase().padStart(2, '0')));
}

function same(key: string, expected: unknown, actual: string | null, absent: boolean): Finding['holds'] {
  if (typeof expected !== 'string') return String(expected) === String(actual);
  if (key === 'hostname') return expected.toLowerCase() === actual?.toLowerCase();
  // The server joins several classes into one text.
  if (key === 'user-class' && absent) return actual?.includes(expected.replaceAll(' ', '')) || expected === actual;
  if (key !== 'client-id') return expected === actual;
  const [wanted, found] = [bytesOf(expected), bytesOf(actual ?? '')];
  if (!wanted.every((byte) => /^(\*|[\da-f]{2})$/.test(byte))) return 'unknown';
  return wanted.length === found.length && wanted.every((byte, index) => byte === '*' || byte === found[index]);
}

export const dhcpClient = expectation(
  z
    .record(z.string(), client)
    .describe("What each link's DHCPv4 client sent to its peer. null means that it did not send that option"),
  (spec, { absent }) =>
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
            const holds = same(key, expected, actual, absent);
            if (holds === 'unknown')
              return { holds, mistake: true, actual: [`a ${key} is bytes in hex, and ${link} sent ${show(actual)}`] };
            return { holds, actual: [`${link} sent ${key} ${show(actual)}`], replacement };
          },
        }),
      ),
    ),
);
