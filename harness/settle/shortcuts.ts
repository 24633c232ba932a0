import { addressesOf } from '../peers/dnsmasq.ts';
import { allChecks, allCommands, allPeers, machineFiles, peerFiles, type Scenario } from '../scenario/scenario.ts';
import { allSettings, isOff, type Setting } from '../scenario/units.ts';
import { address, hostOf, isAddress } from '../state/values.ts';

/** Ways to a verdict sooner. Each is off with `--realtime`, and where the scenario could tell the difference. */
export interface Shortcuts {
  /** IPv6 duplicate address detection is off, which saves one to two seconds. */
  noDad: boolean;
  /** A link that waits for nothing but a router counts as settled when there is none, which saves 12 s. */
  absentRouter: boolean;
  /** A link that is stuck is reported after a short silence, and not at the time-out. */
  earlyVerdict: boolean;
  /** Changes of carrier are passed on at once, which saves up to a second. */
  promptCarrier: boolean;
}

const ipv6In = (values: string[]) =>
  values
    .map(hostOf)
    .filter((host) => host.includes(':') && isAddress(host))
    .map(address);

const staticAddresses = (settings: Setting[]) =>
  ipv6In(settings.filter(({ key }) => key === 'Address').map(({ value }) => value));

/** Whether two links could end up with one IPv6 address, which detection would find. */
function mayCollide(scenario: Scenario): boolean {
  const own = staticAddresses(allSettings(scenario.files));
  const ever = staticAddresses(allSettings(machineFiles(scenario)));
  const theirs = [
    ...ipv6In(allPeers(scenario).flatMap(([, peer]) => addressesOf(peer))),
    ...staticAddresses(allSettings(peerFiles(scenario))),
  ];
  return new Set(own).size < own.length || ever.some((each) => theirs.includes(each));
}

export function shortcutsFor(scenario: Scenario, realtime: boolean): Shortcuts {
  const settings = allSettings([...machineFiles(scenario), ...peerFiles(scenario)]);
  const checks = allChecks(scenario);
  const said = [...checks.map(({ text }) => text), ...allCommands(scenario)].join('\n');
  const timesIpv6 = checks.some(({ key, text }) => /^(order|events)$/.test(key) && /address \S*:/.test(text));
  const aboutDad =
    settings.some(({ key }) => key.includes('DuplicateAddressDetection')) ||
    /(\b|_)dad|tentative|optimistic/i.test(said);
  const aboutSetup =
    checks.some(
      ({ key, path, written }) => key === 'networkd' && path.at(-1) === 'setup' && /^configur/.test(String(written)),
    ) ||
    /wait-online|networkctl (list|status|-)|networkctl *($|\|)|configur(ed|ing)\b|No RA|NDISC/m.test(
      said.replace(/^\S+ setup .*/gm, ''),
    );
  const hasTimers = settings.some(
    ({ key, value }) =>
      (key === 'MaxAttempts' || (key === 'LinkLocalAddressing' && value.includes('fallback'))) && !isOff(value),
  );
  return {
    noDad: !realtime && !aboutDad && !timesIpv6 && !mayCollide(scenario),
    absentRouter: !realtime && !aboutSetup,
    earlyVerdict: !realtime && !hasTimers,
    promptCarrier: !realtime,
  };
}
