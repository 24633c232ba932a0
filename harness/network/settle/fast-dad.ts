import { address, hostOf, isAddress } from '../../kernel/values.ts';
import { changeFiles, type Files, textOf } from '../../scenario/files.ts';
import {
  allChecks,
  allCommands,
  allPeers,
  changesOf,
  machineFiles,
  peerFiles,
  type Scenario,
} from '../../scenario/scenario.ts';
import type { Setting } from '../../scenario/systemd/lines.ts';
import { allSettings } from '../../scenario/systemd/search-path.ts';
import { addressesOf } from '../peers/addresses.ts';

const ipv6In = (values: string[]) =>
  values
    .map(hostOf)
    .filter((host) => host.includes(':') && isAddress(host))
    .map(address);

const staticAddresses = (settings: Setting[]) =>
  ipv6In(settings.filter(({ key }) => key === 'Address').map(({ value }) => value));

/** Where two links may come by one address, who finds that out depends on how long each takes. */
function mayCollide(scenario: Scenario): boolean {
  const own = staticAddresses(allSettings(scenario.files));
  const ever = staticAddresses(allSettings(machineFiles(scenario)));
  const theirs = [
    ...ipv6In(allPeers(scenario).flatMap(([, peer]) => addressesOf(peer))),
    ...staticAddresses(allSettings(peerFiles(scenario))),
  ];
  return new Set(own).size < own.length || ever.some((each) => theirs.includes(each));
}

const portsIn = (files: Files) =>
  allSettings(files).flatMap(({ path, key, value }) => (key === 'Bridge' ? `${path} ${value}` : []));

/**
 * networkd forgets the addresses of a link that leaves a bridge. It hears of the link's new link-local address only if
 * that is ready later, as it is at the kernel's own pace.
 */
function mayLeaveBridge({ files: first, steps }: Scenario): boolean {
  let files = first;
  return steps.some((step) => {
    const before = portsIn(files);
    if (step.kind === 'files') files = changeFiles(files, step.value);
    if (step.kind === 'apply') files = changeFiles(files, changesOf(step.value, files));
    return before.length > 0 && !isWithin(before, portsIn(files));
  });
}

const isWithin = (some: string[], all: string[]) => some.every((each) => all.includes(each));

/**
 * Whether IPv6 duplicate address detection may take milliseconds and not seconds. It is on either way. It keeps its
 * own pace where the scenario sets that, or could tell the difference.
 */
export function allowsFastDad(scenario: Scenario): boolean {
  const texts = [...machineFiles(scenario).map(([, file]) => textOf(file)), ...allCommands(scenario)];
  const setsPace = texts.some((text) => /router_solicitation_delay|retrans_time/.test(text));
  const ordersIpv6 = allChecks(scenario).some(({ key, text }) => key === 'order' && text.includes(':'));
  return !setsPace && !ordersIpv6 && !mayCollide(scenario) && !mayLeaveBridge(scenario);
}
