import { z } from 'zod';
import { linkNamed } from '../../kernel/state.ts';
import { atMost, integer, network } from '../../kernel/values.ts';
import { type Device, DUMP, endpoint, readDump } from '../../kernel/wireguard.ts';
import { MachineError } from '../../support/errors.ts';
import { lastLines, lookUp } from '../../support/text.ts';
import { flag, mapping, oneOrMore, parsed } from '../../support/yaml/schema-fields.ts';
import type { Path } from '../../support/yaml/yaml-file.ts';
import { type Claim, expectation, type Finding } from './check.ts';
import { show } from './links.ts';
import { same } from './networkd-values.ts';

const publicKey = z.string().regex(/^[A-Za-z\d+/]{42}[AEIMQUYcgkosw048]=$/, 'a public key is 32 bytes in base64');

/** As `wg` prints it: in decimal or hexadecimal, and `off` for 0. */
const numberUpTo = (limit: number) => parsed((text) => (text === 'off' ? 0 : Number(atMost(limit, integer)(text))));

const peer = mapping({
  'allowed-ips': oneOrMore(parsed(network)).optional().describe("All the peer's allowed networks, in any order"),
  endpoint: parsed(endpoint)
    .nullable()
    .optional()
    .describe("The peer's endpoint as ADDRESS:PORT, or null if it has none"),
  handshake: flag.optional().describe('Whether a handshake with the peer has ever been completed'),
  keepalive: numberUpTo(0xffff).optional().describe('The persistent keepalive in seconds. 0 means that it is off'),
});

const device = mapping({
  'public-key': publicKey.nullable().optional().describe("The link's own public key, or null if it has no private key"),
  'listen-port': numberUpTo(0xffff).optional().describe('The port that the link listens on'),
  fwmark: numberUpTo(0xffffffff)
    .optional()
    .describe("The mark on the tunnel's own packets. 0 means that there is none"),
  peers: z
    .union([z.record(publicKey, peer.nullable()), z.array(publicKey)])
    .optional()
    .describe('Maps the public keys of some peers to their settings, or lists the public keys of all peers'),
});

function compare(subject: string, expected: unknown, actual: unknown, absent: boolean): Finding {
  // Keys differ by case, so they are compared as their bytes.
  const spell = (list: unknown) => (list as string[]).map((item) => Buffer.from(item).toString('hex'));
  const holds = Array.isArray(expected) ? same('items', spell(expected), spell(actual), absent) : expected === actual;
  return { holds, actual: [`${subject} ${show(actual)}`], replacement: actual };
}

function claimsOf(link: string, { peers, ...own }: z.output<typeof device>, absent: boolean): Claim[] {
  const claim = (below: Path, written: unknown, text: string, test: (found: Device) => Finding): Claim => ({
    text: `${link} ${text}`,
    path: [link, ...below],
    written,
    link,
    test({ answer, state }) {
      if (answer.status !== 0) throw new MachineError(`wg could not be asked: ${lastLines(answer.stdout, 3)}`);
      const found = lookUp(readDump(answer.stdout), link);
      if (found) return test(found);
      return {
        holds: 'unknown',
        actual: [linkNamed(state, link) ? `${link} is no WireGuard link` : `there is no ${link}`],
      };
    },
  });
  const settings = Object.entries({ ...own, ...(Array.isArray(peers) && { peers }) }).map(([name, expected]) =>
    claim([name], expected, `${name} ${show(expected)}`, (found) => {
      const actual = name === 'peers' ? Object.keys(found.peers) : found[name as keyof Device];
      return compare(`${link} ${name}`, expected, actual, absent);
    }),
  );
  const ofPeers = Object.entries(Array.isArray(peers) ? {} : (peers ?? {})).flatMap(([key, wanted]) => {
    const listed = (found: Device) => [`${link} peers ${show(Object.keys(found.peers))}`];
    const claims = Object.entries(wanted ?? {}).map(([name, expected]) =>
      claim(['peers', key, name], expected, `peer ${key} ${name} ${show(expected)}`, (found) => {
        const actual = found.peers[key]?.[name as keyof typeof wanted];
        if (actual === undefined) return { holds: 'unknown', actual: listed(found) };
        return compare(`${link} peer ${key} ${name}`, expected, actual, absent);
      }),
    );
    if (claims.length > 0) return claims;
    const exists = claim(['peers', key], key, `peer ${key}`, (found) => ({
      holds: key in found.peers,
      actual: listed(found),
    }));
    return [{ ...exists, named: absent ? { noun: 'key', name: key.slice(0, -1) } : undefined }];
  });
  return [...settings, ...ofPeers];
}

export const wireguard = expectation(
  z.record(z.string(), device).describe('What `wg` shows of each WireGuard link'),
  (spec, { absent }) => {
    const probe = { command: DUMP, builtin: true };
    return Object.entries(spec).flatMap(([link, wanted]) =>
      claimsOf(link, wanted, absent).map((claim) => ({ ...claim, probe })),
    );
  },
);
