import { posix } from 'node:path';
import { NETWORK_FOLDER, shortName } from '../kernel/networkd/paths.ts';
import { InputError, type Place } from '../support/errors.ts';
import { didYouMean } from '../support/text.ts';
import { canMeet, inScope, type Target } from '../support/version-ranges.ts';
import type { Check } from './expect/check.ts';
import { changeFiles, type Files, isInMemory } from './files.ts';
import { allChecks, type Nic, type Peer, type Scenario, type Step, wireOf } from './scenario.ts';
import { checkWires } from './wires.ts';

function checkTree(files: Files, place: Place): void {
  const folders = new Set<string>();
  for (const path of [...files.keys(), `${NETWORK_FOLDER}/.`]) {
    for (let folder = path; folder !== '/'; folders.add(folder)) folder = posix.dirname(folder);
  }
  const both = [...files.keys()].find((path) => folders.has(path));
  if (both) throw new InputError(`${both} is a folder, and cannot be a file too`, place);
}

const IMPOSSIBLE_WHILE: Record<'running' | 'stopped' | 'unknown', Step['kind'][]> = {
  running: ['start'],
  stopped: ['reload', 'apply', 'reconfigure', 'renew', 'stop'],
  unknown: [],
};

/** Whether a check asks the machine's networkd, which must then be running. */
export const needsNetworkd = ({ key, peer }: Check): boolean => /^(networkd|declared)$/.test(key) && !peer;

/** Such a command may stop or start networkd. */
const usesSystemctl = (command = '') => /\bsystemctl\b/.test(command);

/** Follows the steps on paper, so that one which cannot work is refused before anything runs. */
function checkSteps(scenario: Scenario): void {
  const peers = new Map<string, Peer | null | undefined>();
  const wires = new Map<string, string>();
  let [files, stepped] = [scenario.files, false];
  let networkd = 'stopped' as keyof typeof IMPOSSIBLE_WHILE;
  const addNics = (nics: Nic[], place: Place) => {
    for (const nic of nics) {
      const { name, peer } = nic;
      if (peers.has(name)) throw new InputError(`the link ${name} is given twice`, place);
      peers.set(name, peer);
      wires.set(name, wireOf(nic));
    }
  };
  const servesDhcp4 = (link: string) =>
    wires.has(link) && [...wires].some(([name, wire]) => wire === wires.get(link) && peers.get(name)?.dhcp4);
  const needNic = (name: string, place: Place, orHost: boolean) => {
    if (!orHost && scenario.hosts.some((host) => host.name === name))
      throw new InputError(`"${name}" is a host, and this step is for the machine's links`, place);
    if (!peers.has(name))
      throw new InputError(`"${name}" is not one of the links${didYouMean(name, peers.keys())}`, place);
  };
  const followChecks = (checks: Check[]) => {
    for (const check of checks) {
      const { key, link = '', peer, since, place } = check;
      if (since && !stepped) throw new InputError('"since: step" needs a step before it', place);
      if (peer && !peers.get(peer)) throw new InputError(`"${peer}" has no peer at this point`, place);
      if (peer && /^(log|networkd)$/.test(key) && !peers.get(peer)?.files)
        throw new InputError(`the peer of ${peer} runs no networkd`, place);
      if (peer && /^(order|events|refused|declared|same-as-boot|dhcp-client)$/.test(key))
        throw new InputError(`"${key}" is not for a peer's block`, place);
      if (key === 'dhcp-client' && !servesDhcp4(scenario.knownNics.aliases.get(link) ?? link))
        throw new InputError(`"${link}" has no dhcp4 peer to tell`, place);
      if (needsNetworkd(check) && networkd === 'stopped')
        throw new InputError('networkd is stopped at this point', place);
    }
    if (checks.some(({ key, probe }) => key === 'commands' && usesSystemctl(probe?.command))) networkd = 'unknown';
  };
  addNics(scenario.nics, scenario.source.place(['links']));
  checkTree(files, scenario.source.place(['files']));
  for (const { name, peer, wires: own } of scenario.hosts) {
    peers.set(name, peer);
    wires.set(name, String(own[0]));
  }
  const follow = (step: Step) => {
    const { kind, place } = step;
    if (step.kind === 'add-link') addNics(step.value, place);
    if (step.kind === 'expect') followChecks(step.value);
    if (step.kind === 'carrier' || step.kind === 'peer')
      for (const name of Object.keys(step.value)) needNic(name, place, kind === 'peer');
    for (const name of step.kind === 'remove-link' ? step.value : []) {
      needNic(name, place, false);
      peers.delete(name);
      wires.delete(name);
    }
    const nic =
      step.kind === 'delete' &&
      step.value.links?.find((name) => {
        const first = scenario.knownNics.aliases.get(name) ?? name;
        return peers.has(first) && !scenario.hosts.some((host) => host.name === first);
      });
    if (nic) throw new InputError(`${nic} is a NIC, which no program can delete; "remove-link" takes it out`, place);
    if (step.kind === 'peer') for (const [name, peer] of Object.entries(step.value)) peers.set(name, peer);
    if (step.kind === 'files') {
      const [stray] = [...step.value].find(([path, file]) => !file && !files.has(path) && !scenario.render) ?? [];
      if (stray) throw new InputError(`there is no ${shortName(stray)} to remove`, place);
      files = changeFiles(files, step.value);
      checkTree(files, place);
    }
    if (kind === 'reboot') files = new Map([...files].filter(([path]) => !isInMemory(path)));
    if (IMPOSSIBLE_WHILE[networkd].includes(kind))
      throw new InputError(`cannot ${kind}: networkd is ${networkd} at this point`, place);
    if (['start', 'restart', 'stop', 'upgrade', 'reboot'].includes(kind))
      networkd = kind === 'stop' ? 'stopped' : 'running';
    if (step.kind === 'run' && usesSystemctl(step.value)) networkd = 'unknown';
    stepped ||= kind !== 'expect';
  };
  for (const step of scenario.before) {
    if (/^(expect|reboot|apply)$/.test(step.kind))
      throw new InputError(`"${step.kind}" is not for "before"`, step.place);
    follow(step);
  }
  if (networkd === 'running')
    throw new InputError('"before" must stop the networkd that it starts', scenario.before.at(-1)?.place);
  [networkd, stepped] = ['running', false];
  followChecks(scenario.checks);
  scenario.steps.forEach(follow);
}

/** Refuses what the schema cannot see: one part of a scenario at odds with another. */
export function checkConsistency(scenario: Scenario): void {
  checkWires(scenario);
  checkSteps(scenario);
  const renderers = scenario.render?.with ?? [];
  if (scenario.render && renderers.length === 0) throw new InputError('render.with is empty', scenario.render.place);
  for (const { renderer, place } of [...allChecks(scenario), ...scenario.knownFailures]) {
    if (!renderer || renderers.includes(renderer.name)) continue;
    throw new InputError(`"${renderer.name}" is not in render.with${didYouMean(renderer.name, renderers)}`, place);
  }
  for (const { systemd, place } of [...allChecks(scenario), ...scenario.knownFailures]) {
    if (systemd && scenario.systemd && !canMeet(systemd, scenario.systemd))
      throw new InputError(
        `no version of systemd is both in "${systemd}" and in the scenario's "${scenario.systemd}"`,
        place,
      );
  }
  const refusal = allChecks(scenario).find(({ key }) => key === 'refused');
  if (refusal && !scenario.render) throw new InputError('"refused" needs a renderer to refuse', refusal.place);
}

/** A scenario that checks nothing would always pass. Without `target`, any version counts. */
export function requireChecks(scenario: Scenario, target?: Target): void {
  if (allChecks(scenario).some((check) => !target || inScope(check, target))) return;
  const renderer = target?.renderer ? ` with ${target.renderer.name} ${target.renderer.version ?? ''}`.trimEnd() : '';
  const where = target
    ? ` on systemd ${target.systemd}${renderer}; add a block for it, or limit the scenario with "systemd:"`
    : ': it needs "expect"';
  throw new InputError(`this scenario checks nothing${where}`, scenario.source.place(['expect']));
}
