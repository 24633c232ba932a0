import { setTimeout as sleep } from 'node:timers/promises';
import { hasCarrier } from '../../harness/kernel/links.ts';
import type { State } from '../../harness/kernel/state.ts';
import { machineFiles, type Step } from '../../harness/scenario/scenario.ts';
import { isOff, time } from '../../harness/scenario/systemd/parsers.ts';
import { allSettings } from '../../harness/scenario/systemd/search-path.ts';
import { LONGEST_INTERVAL_S } from './radvd.ts';
import { Unsupported } from './shell.ts';
import type { Surroundings } from './surroundings.ts';
import { readTables } from './tables.ts';

/** How many seconds the tables must stay the same. */
const QUIET = {
  usually: LONGEST_INTERVAL_S + 4,
  /** A link is still configuring or may fall back to an IPv4 link-local address, or a spanning tree or LACP is at work. */
  busy: 35,
  /** A DHCP client that has asked for some time asks again only every 64 s. */
  unanswered: 70,
};

const [GLANCE_EVERY_S, GIVE_UP_S] = [4, 300];

const COUNTS = /_lft$|^expires$|_timer$|^fdb_n_learned$/;

const pictureOf = (states: State[]) => JSON.stringify(states, (name, value) => (COUNTS.test(name) ? undefined : value));

const plugged = ({ links, networkd }: State) =>
  links.filter(hasCarrier).flatMap(({ ifname }) => networkd[ifname] ?? []);

const hasFallback = ({ scenario }: Surroundings) =>
  allSettings(machineFiles(scenario)).some(
    ({ key, value }) => key === 'LinkLocalAddressing' && !isOff(value) && value !== 'ipv6',
  );

function quietFor(around: Surroundings, states: State[], step: Step | undefined): number {
  const links = states.flatMap(plugged);
  const peers = step?.kind === 'peer' ? Object.values(step.value) : [];
  const newServer = peers.some((peer) => peer?.dhcp4 || peer?.dhcp6 || peer?.files || peer?.vlans);
  const unleased = links.some(({ leased, setup }) => !leased && setup !== 'unmanaged');
  if (newServer && unleased) return QUIET.unanswered;
  const unseen = states.some(({ networkd }) =>
    Object.values(networkd).some(({ setup }) => /^(pending|init)/.test(setup)),
  );
  const configuring = unseen || links.some(({ setup }) => setup === 'configuring');
  if (configuring && states.length > 1) return QUIET.unanswered;
  const negotiating = states.some((state) => state.links.some((link) => link.stp_state || link.mode === '802.3ad'));
  return configuring || negotiating || (unleased && hasFallback(around)) ? QUIET.busy : QUIET.usually;
}

/** A grace that the scenario gives a lost carrier is meant to run out only in a `wait`. */
function longestPause({ scenario, pulledAt }: Surroundings): number {
  const graces = allSettings(machineFiles(scenario)).filter(({ key }) => key === 'IgnoreCarrierLoss');
  const left = [...pulledAt.values()].flatMap((at) =>
    graces.map(({ value }) => at + Number.parseFloat(String(time(value) ?? 0)) - performance.now()),
  );
  return Math.min(...left.filter((ms) => ms > 0)) / 4000;
}

/** Waits until the links, addresses and routes of every machine that runs networkd have stopped changing. */
export async function pause(around: Surroundings, step: Step | undefined): Promise<void> {
  const peers = [...around.sites].flatMap(([name, { peer }]) => (peer?.files ? [name] : []));
  const longest = longestPause(around);
  const now = () => performance.now() / 1000;
  const start = now();
  let [picture, since] = ['', start];
  for (let rest = 2; ; ) {
    await sleep(1000 * Math.min(rest, longest));
    const states: State[] = [];
    for (const name of [undefined, ...peers])
      states.push(await readTables(around.shell, around.inside(name), ['addresses', 'routes']));
    if (pictureOf(states) !== picture) [picture, since] = [pictureOf(states), now()];
    const left = since + quietFor(around, states, step) - now();
    if (left <= 0 || now() - start >= longest) return;
    if (since - start > GIVE_UP_S) throw new Unsupported('the tables never stop changing');
    rest = Math.min(left, Math.max(GLANCE_EVERY_S, left / 3));
  }
}
