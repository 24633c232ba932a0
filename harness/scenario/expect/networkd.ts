import { z } from 'zod';
import { type LinkStatus, OPERATIONAL_STATES, SETUP_STATES } from '../../kernel/networkd/link-status.ts';
import { shortName } from '../../kernel/networkd/paths.ts';
import { lookUp, toList } from '../../support/text.ts';
import { choice, filled, mapping, oneOrMore } from '../../support/yaml/schema-fields.ts';
import { type Claim, expectation } from './check.ts';
import { show } from './links.ts';
import { linkFile, netdevFile } from './networkd-files.ts';
import { describing, statusClaims, statusSchema } from './networkd-status.ts';
import { namedBy, same, whyImpossible } from './networkd-values.ts';

const list = oneOrMore(filled).optional();
const setting = z.union([filled, z.boolean().transform((on) => (on ? 'yes' : 'no')), z.null()]).optional();

const status = mapping({
  setup: choice(SETUP_STATES).optional().describe('The setup state that `networkctl list` shows, such as configured'),
  operational: choice(OPERATIONAL_STATES).optional().describe('The operational state, such as routable'),
  file: filled.nullable().optional().describe('The .network file that matched, by name or by path'),
  'netdev-file': filled
    .nullable()
    .optional()
    .describe('The .netdev file that made the link. It needs systemd 257 or later'),
  'link-file': filled.nullable().optional().describe('The .link file that udev applied'),
  status: statusSchema.optional(),
  dns: list.describe('All name servers of the link'),
  domains: list.describe('All its search domains'),
  'route-domains': list.describe('All its routing domains'),
  ntp: list.describe('All its time servers'),
  llmnr: setting.describe('Its setting for LLMNR'),
  mdns: setting.describe('Its setting for multicast DNS'),
  dnssec: setting.describe('Its setting for DNSSEC'),
  'dnssec-nta': list.describe('All its negative trust anchors'),
  timezone: setting.describe('The time zone in the DHCPv4 lease'),
});

const settingClaim = (link: string, key: string, expected: unknown, absent: boolean): Claim => ({
  text: `${link} ${key} ${show(expected)}`,
  path: [link, key],
  written: expected,
  link,
  named: namedBy(key, expected, absent),
  test({ state }) {
    const why = whyImpossible(key, expected);
    if (why) return { holds: 'unknown', mistake: true, actual: [why] };
    const known = lookUp(state.networkd, link);
    if (!known) return { holds: 'unknown', actual: [`networkd knows no link ${link}`] };
    const actual = known[key as keyof LinkStatus];
    const replacement = key === 'file' && known.file ? shortName(known.file) : actual;
    // A file's Domains= lists those for routing too, with a tilde.
    const routing = key === 'domains' ? toList(expected).filter((item) => /^~/.test(String(item))) : [];
    return {
      holds:
        same(key, expected, actual, absent) ||
        (absent && routing.length > 0 && same(key, routing, known['route-domains'], true)),
      actual: [`${link} ${key} ${show(actual)}`],
      replacement,
    };
  },
});

export const networkd = expectation(
  z.record(z.string(), status).describe('The state and settings that networkd reports for each link'),
  (spec, context) => {
    const { absent } = context;
    const probe = describing();
    return Object.entries(spec).flatMap(
      ([link, { 'netdev-file': netdev, 'link-file': udev, status: json, ...settings }]) => [
        ...Object.entries(settings).map(([key, expected]) => settingClaim(link, key, expected, absent)),
        ...(netdev === undefined ? [] : [netdevFile(link, netdev, absent)]),
        ...(udev === undefined ? [] : [linkFile(link, udev, absent)]),
        ...(json ? statusClaims(link, json, probe, context) : []),
      ],
    );
  },
);
