import { Declared } from '../../config/declare/declare.ts';
import type { Entry, Json } from '../../kernel/grammar.ts';
import type { Link } from '../../kernel/links.ts';
import type { LinkStatus } from '../../kernel/networkd/link-status.ts';
import { TABLE_NAMES, type TableName } from '../../kernel/tables/registry.ts';
import { StableView } from '../../network/compare/stable-view.ts';
import type { Opened } from '../../run/open-sandbox.ts';
import { review } from '../../run/verdict.ts';
import { hasProgram } from '../../sandbox/image/inspect.ts';
import { checksFrom, type ExpectSpec } from '../../scenario/expect/registry.ts';
import { allSettings } from '../../scenario/systemd/search-path.ts';
import { words } from '../../support/text.ts';

/** What `--save` would write of one run. */
export interface Savable {
  entries: Record<TableName, Entry[]>;
  /** The other keys of `expect`. */
  values: Json;
  /** The settings of WireGuard's peers. They take a block of their own, since `values` lists all peers under the same key. */
  peers: Json;
  /** Why a key that has something to say is left out. */
  warnings: string[];
}

/** The keys of `expect` that `--save` does not write, each with the reason. */
export const NOT_SAVED: Record<string, string> = {
  'route-get': 'it follows from the routes and the rules, which are saved',
  reachable: 'only the user knows which addresses matter, and a ping changes the state',
  resolves: 'only the user knows which names matter; the servers and domains are saved',
  commands: 'only the user knows what to run',
  log: 'its wording differs between versions',
  events: 'it tells of the way to the state, which differs between runs',
  order: 'networkd does not keep to one order',
  refused: 'nothing is saved of an input that is refused',
  'same-as-boot': 'it compares two machines, and says nothing of what either has',
  declared: 'it says what the files ask for, and not what the machine did',
};

interface Seen extends Opened, Pick<Declared, 'checks'> {
  sysctl: Record<string, string>;
  /** Whether a file has a setting with such a key. */
  sets(key: RegExp): boolean;
}

interface SavedKey {
  /** What to ask, written as an expectation. Its values count for nothing, since the machine's take their place. */
  questions(seen: Seen): Json | boolean;
  programs?: string[];
}

/** A mapping from each name that has something to ask. */
const byName = (pairs: [string, Json | false][]): Json =>
  Object.fromEntries(pairs.filter(([, asked]) => asked && Object.keys(asked).length > 0));

const asking = (keys: string[]): Json => Object.fromEntries(keys.map((key) => [key, null]));

/** What tells one netdev from another of its kind. */
const IDENTITY = words('kind mode id protocol link table remote local dstport ikey okey if_id');

function links({ settled, checks }: Seen): Json {
  const declared = checks.filter(({ key, path }) => key === 'links' && path.length === 3);
  const attributesOf = (link: Link) => [
    ...(link.link_netnsid === undefined && link.kind ? IDENTITY : []),
    'master',
    ...(link.mtu === 1500 ? [] : ['mtu']),
    ...declared.flatMap(({ path: [, name, attribute] }) => (name === link.ifname ? [String(attribute)] : [])),
  ];
  return byName(settled.state.links.map((link) => [link.ifname, link.ifname !== 'lo' && asking(attributesOf(link))]));
}

const USUAL: Partial<Record<keyof LinkStatus, string>> = { llmnr: 'yes', mdns: 'no' };

const SETTINGS = [
  'dns',
  'domains',
  'route-domains',
  'ntp',
  'llmnr',
  'mdns',
  'dnssec',
  'dnssec-nta',
  'timezone',
] as const;

function networkd({ settled: { state, problems } }: Seen): Json {
  return byName(
    Object.entries(state.networkd).map(([link, status]) => {
      const said = SETTINGS.filter((key) => status[key]?.length && status[key] !== USUAL[key]);
      const keys = [...(problems.some((problem) => problem.link === link) ? (['setup'] as const) : []), ...said];
      return [link, Object.fromEntries(keys.map((key) => [key, status[key]]))];
    }),
  );
}

const resolved = ({ settled }: Seen): Json =>
  byName(
    Object.entries(settled.state.networkd).map(([link, status]) => [
      link,
      [status.dns, status.domains, status['route-domains']].flat().length > 0 && {
        dns: [],
        domains: [],
        'default-route': true,
      },
    ]),
  );

/** Unless a file sets them, the host name is the sandbox's and the client id follows from the NIC. */
function dhcpClient({ settled: { state, clients }, sets }: Seen): Json {
  const chosen = [
    ...(sets(/^(Send)?Hostname$|^Anonymize$/) ? ['hostname'] : []),
    ...(sets(/^(ClientIdentifier|DUID\w+|IAID|Anonymize)$/) ? ['client-id'] : []),
    ...(sets(/^VendorClassIdentifier$/) ? ['vendor-class'] : []),
    ...(sets(/^UserClass$/) ? ['user-class'] : []),
  ];
  const asked = { ...asking(chosen), ...(sets(/^RequestBroadcast$/) && { broadcast: true }) };
  return byName(state.links.map(({ ifname }) => [ifname, clients[ifname] !== undefined && asked]));
}

const wireguard = ({ settled }: Seen): Json =>
  byName(
    settled.state.links.map(({ ifname, kind }) => [
      ifname,
      kind === 'wireguard' && { 'public-key': null, 'listen-port': 0, fwmark: 0, peers: [] },
    ]),
  );

/** The keys of `expect` that `--save` writes, beside the tables and `exactly`. */
export const SAVED: Record<string, SavedKey> = {
  links: { questions: links },
  sysctl: { questions: ({ sysctl }) => sysctl },
  networkd: { questions: networkd },
  'dhcp-client': { questions: dhcpClient },
  online: { questions: () => true },
  resolved: { questions: resolved, programs: ['systemd-resolved', 'dbus-daemon'] },
  wireguard: { questions: wireguard, programs: ['wg'] },
};

/** The questions with the values that `--update` would put in their place. */
async function answersTo(questions: Json, { machine, settled }: Opened, view: StableView): Promise<Json> {
  const answers: Json = {};
  if (Object.keys(questions).length === 0) return answers;
  for (const { check, replacement } of (await review(machine, settled, checksFrom(questions as ExpectSpec))).outcomes) {
    const value = view.value(check, replacement);
    // Each link is asked for the attributes of all kinds.
    if (value === undefined || (check.key === 'links' && value === null)) continue;
    const path = check.path.map(String);
    const parent = path.slice(0, -1).reduce((part, key) => {
      if (!Object.hasOwn(part, key)) part[key] = {};
      return part[key] as Json;
    }, answers);
    parent[String(path.at(-1))] = value;
  }
  return answers;
}

/** The settings of WireGuard's peers can be asked for only once their keys are known. A handshake is a matter of timing. */
function questionsOnPeers(devices: Json = {}): Json {
  const asked = { 'allowed-ips': [], endpoint: null, keepalive: 0 };
  const peersOf = (keys: string[]) => keys.length > 0 && { peers: byName(keys.map((key) => [key, asked])) };
  const links = Object.entries(devices as Record<string, { peers: string[] }>);
  return byName([['wireguard', byName(links.map(([link, { peers }]) => [link, peersOf(peers)]))]]);
}

/** Asks a settled machine for all that `--save` writes. */
export async function savableOf(opened: Opened, sysctl: Record<string, string>): Promise<Savable> {
  const { machine, settled, placement } = opened;
  const view = StableView.of(settled.state, machine.scenario);
  const settings = allSettings(machine.files);
  const { checks } = await Declared.of(machine, settled);
  const seen = { ...opened, sysctl, checks, sets: (wanted: RegExp) => settings.some(({ key }) => wanted.test(key)) };
  const root = await placement.image.root();
  const [questions, warnings]: [Json, string[]] = [{}, []];
  for (const [key, saved] of Object.entries(SAVED)) {
    const asked = saved.questions(seen);
    if (asked !== true && Object.keys(asked).length === 0) continue;
    const missing = saved.programs?.find((program) => !hasProgram(root.path, program));
    if (missing) warnings.push(`it has no "${key}", since the image ${placement.image.name} has no ${missing}`);
    else questions[key] = asked;
  }
  const values = await answersTo(questions, opened, view);
  return {
    entries: Object.fromEntries(TABLE_NAMES.map((name) => [name, view.entries(name)])) as Savable['entries'],
    values,
    peers: await answersTo(questionsOnPeers(values.wireguard as Json | undefined), opened, view),
    warnings,
  };
}
