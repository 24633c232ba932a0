import { shortName } from '../kernel/networkd/paths.ts';
import { QDISC_KINDS } from '../kernel/tables/qdiscs.ts';
import { needsAccounts } from '../scenario/file-access.ts';
import { type ConfigFile, textOf } from '../scenario/files.ts';
import { runsDnsmasq, runsFromServers } from '../scenario/peer-servers.ts';
import { vlansOf } from '../scenario/peer-vlans.ts';
import {
  allChecks,
  allCommands,
  allNics,
  allPeers,
  machineFiles,
  peerFiles,
  type Scenario,
  valuesOfSteps,
} from '../scenario/scenario.ts';
import type { Setting } from '../scenario/systemd/lines.ts';
import { isOff } from '../scenario/systemd/parsers.ts';
import { allSettings, unitTypeOf } from '../scenario/systemd/search-path.ts';
import { isForWaitOnline } from '../scenario/wait-online-unit.ts';
import { lookUp } from '../support/text.ts';
import { whatSeesThroughCards } from './cards.ts';
import { isForeignHardware } from './foreign-hardware.ts';
import { isKind } from './kernel-features.ts';
import { containerNamesIn } from './proven/link-names.ts';
import { needsOfUnproven, usesOf, usesOfFiles } from './proven/registry.ts';
import type { Need } from './sandbox.ts';

// biome-ignore format: a table
const QDISC_SECTIONS: Record<string, string> = {
  NetworkEmulator: 'netem', TokenBucketFilter: 'tbf', PIE: 'pie', FlowQueuePIE: 'fq_pie', StochasticFairBlue: 'sfb',
  StochasticFairnessQueueing: 'sfq', BFIFO: 'bfifo', PFIFO: 'pfifo', PFIFOHeadDrop: 'pfifo_head_drop', CAKE: 'cake',
  ControlledDelay: 'codel', DeficitRoundRobinScheduler: 'drr', EnhancedTransmissionSelection: 'ets', QuickFairQueueing: 'qfq',
  GenericRandomEarlyDetection: 'gred', FairQueueingControlledDelay: 'fq_codel', FairQueueing: 'fq', HeavyHitterFilter: 'hhf',
  HierarchyTokenBucket: 'htb', BandMultiQueueing: 'multiq', TrafficControlQueueingDiscipline: 'netem', QDisc: 'ingress',
};

const MATCHES_CARD = /^(PermanentMACAddress|Driver)$/;

/** A veth has no bus or udev properties of a NIC's, and only a VM is a machine with its own kernel. */
const MATCHES_HARDWARE = /^(Path|Property|Kind|Virtualization|KernelCommandLine|Firmware)$/;

const OF_THE_MACHINE = /^(Virtualization|KernelCommandLine|Firmware)$/;

function needsOfSetting(setting: Setting, version: number): string[] {
  const { path, section, key, value } = setting;
  const type = unitTypeOf(path);
  const qdisc = lookUp(QDISC_SECTIONS, section);
  if (section === 'Match' && isForeignHardware(setting)) return [];
  if (section === 'Match' && MATCHES_CARD.test(key)) return ['cards'];
  if (section === 'Match' && MATCHES_HARDWARE.test(key)) return ['hardware'];
  if (type === 'link' && /^(NamePolicy|AlternativeNamesPolicy)$/.test(key)) return ['hardware'];
  // udev leaves alone a MAC that was set by hand, as a veth's is.
  if (type === 'link' && key === 'MACAddressPolicy' && value === 'random') return ['hardware'];
  // Where networkd gives a netdev no MAC, udev does.
  if (type === 'netdev' && section === 'NetDev' && key === 'Kind' && isKind(value))
    return [`kind ${value}`, ...(value === 'tap' ? ['udev'] : [])];
  if (type === 'netdev' && key === 'MACAddress' && value === 'none') return ['udev'];
  if (key === 'TCPCongestionControlAlgorithm' && /^\w+$/.test(value)) return [`congestion ${value}`];
  // The one user id of a namespace sandbox is 0.
  if (section === 'RoutingPolicyRule' && key === 'User' && value === '0') return [];
  if (/^(Tun|Tap|RoutingPolicyRule)$/.test(section) && /^(User|Group)$/.test(key)) return ['accounts'];
  if (
    section === 'BridgeVLAN' ||
    (type === 'netdev' && /^(VLANFiltering|VLANProtocol|DefaultPVID)$/.test(key)) ||
    key === 'VLANId'
  )
    return ['bridge VLANs'];
  if (key === 'IPMasquerade' && !isOff(value)) return [version < 248 ? 'iptables NAT' : 'nftables'];
  if (key === 'NFTSet') return ['nftables'];
  if (/^Use(Hostname|Timezone)$/.test(key) && !isOff(value)) return ['units'];
  return qdisc ? [`qdisc ${qdisc}`] : [];
}

/** netplan always writes a rule for NetworkManager, which has no bearing on networkd. */
const onlyForNetworkManager = (rules: string) =>
  rules
    .split('\n')
    .every((line) => /^\s*(#|$)/.test(line) || !/[^=!]=[^=]/.test(line.replace(/ENV\{NM_UNMANAGED\}="\d"/, '')));

/** A card has its driver itself, where a real NIC has it from the devices that it hangs on. */
const MATCHES_PARENT = /\b(DRIVER|KERNELS|SUBSYSTEMS|ATTRS)\b|ID_PATH|\bDRIVERS\s*(!=|==\s*"[^"]*pci)/;

const NETWORK_CONFIGURATION = /\/systemd\/(network\/|networkd\.conf)/;

function needsOfFile(path: string, text: string): string[] {
  if (unitTypeOf(path) === 'link') return ['udev'];
  if (/\/udev\/rules\.d\//.test(path)) {
    if (onlyForNetworkManager(text)) return [];
    const runs = /\b(RUN|PROGRAM|IMPORT|SYSCTL|ATTR\{[^}]*\}\s*[+:]?=[^=])|\\$/m.test(text);
    return [
      'udev',
      ...(/\bDRIVERS\b/.test(text) ? ['cards'] : []),
      ...(MATCHES_PARENT.test(text) ? ['hardware'] : []),
      ...(runs ? ['isolation'] : []),
    ];
  }
  if (NETWORK_CONFIGURATION.test(path) || isForWaitOnline(path)) return [];
  // Any other file may be a program, or may be what one obeys.
  return /\/sysctl\.d\//.test(path) ? ['udev'] : ['isolation'];
}

/** `ip` refuses a user id that the sandbox does not have. */
const NAMES_USERS = /\buid(range)?\b/;

function needsOfCommand(command: string): string[] {
  const named = (pattern: RegExp) => [...command.matchAll(pattern)].map(([, name = '']) => name);
  return [
    'isolation',
    ...(NAMES_USERS.test(command) ? ['accounts'] : []),
    ...(/\budevadm\b|\bip l\w* add\b/.test(command) ? ['udev'] : []),
    ...(/\bnft\b/.test(command) ? ['nftables', 'program nft'] : []),
    ...(/\b(network|bus)ctl\b/.test(command) ? ['program dbus-daemon'] : []),
    ...named(/\btype (\w+)/g)
      .filter(isKind)
      .map((kind) => `kind ${kind}`),
    ...named(/\btc qdisc .*\broot (?:handle \S+ )?(\w+)/g)
      .filter((kind) => QDISC_KINDS.includes(kind))
      .map((kind) => `qdisc ${kind}`),
  ];
}

const NEEDS_OF_CHECK: Record<string, string[]> = {
  reachable: ['program ping'],
  resolved: ['program systemd-resolved', 'program dbus-daemon'],
  resolves: ['program systemd-resolved', 'program dbus-daemon'],
  wireguard: ['program wg'],
  qdiscs: ['program tc'],
  classes: ['program tc'],
  fdb: ['program bridge'],
  mdb: ['program bridge'],
  vlans: ['program bridge', 'bridge VLANs'],
};

const featuresOfFiles = (files: [string, ConfigFile][], version: number): Need[] => [
  ...needsOfSettings(allSettings(files), version),
  ...files.flatMap(([path, file]) =>
    needsOfFile(path, textOf(file)).map((what) => ({ what, because: shortName(path) })),
  ),
];

/** Only the machine's own networkd is shown cards, and only from its start. */
const asRealNics = (need: Need): Need => (need.what === 'cards' ? { ...need, what: 'hardware' } : need);

/** What files need that have turned up on the machine. */
export const needsOfFiles = (files: [string, ConfigFile][], version: number, hasCards = false): Need[] => [
  ...featuresOfFiles(files, version).map((need) => (hasCards ? need : asRealNics(need))),
  ...needsOfUnproven(usesOfFiles(files)),
];

const needsOfSettings = (settings: Setting[], version: number): Need[] =>
  settings.flatMap((setting) =>
    needsOfSetting(setting, version).map((what) => ({
      what,
      because: `${setting.key}= in ${shortName(setting.path)}`,
    })),
  );

/** By default networkd hands the host name in a lease to hostnamed. dnsmasq gives back the one that it was sent. */
function takesHostname(scenario: Scenario, own: Setting[]): boolean {
  const sends = ({ key, value }: Setting) => key === 'SendOption' && value.startsWith('12:');
  const offered = allPeers(scenario).some(
    ([, { dhcp4 }]) => dhcp4 && (dhcp4.hostname || dhcp4.options?.['12'] || own.some(({ key }) => key === 'Hostname')),
  );
  return offered || allSettings(peerFiles(scenario)).some(sends);
}

/** What a scenario needs once its renderer's files are among its own: features, and a boot for all that is not proven. */
export function needsOf(scenario: Scenario, version: number): Need[] {
  const needs = new Map<string, string>();
  const add = (because: string, whats: string[]) => {
    for (const what of whats) if (!needs.has(what)) needs.set(what, because);
  };
  const own = allSettings(machineFiles(scenario));
  const theirs = needsOfSettings(allSettings(peerFiles(scenario)), version).map(asRealNics);
  for (const { what, because } of [...featuresOfFiles(machineFiles(scenario), version), ...theirs])
    add(because, [what]);
  if (takesHostname(scenario, own)) add('a host name in a lease', ['units']);
  // Without udev, 252 takes up its links before it has listed their addresses, and so keeps the old ones.
  if (scenario.steps.some(({ kind }) => kind === 'restart' || kind === 'start'))
    add('a new start of networkd', ['udev']);
  for (const [path, file] of [...machineFiles(scenario), ...peerFiles(scenario)]) {
    if (needsAccounts(path, file)) add(`the mode or owner of ${shortName(path)}`, ['accounts']);
  }
  if (scenario.before.length > 0) add('"before"', ['udev']);
  for (const kind of ['rename', 'remove-link'] as const)
    if (valuesOfSteps(scenario, kind).length > 0) add(`"${kind}"`, ['udev']);
  // Without udev, networkd takes a bridge, a bond or a VLAN for plain Ethernet.
  const byType = own.find(({ section, key }) => section === 'Match' && key === 'Type');
  const makesLinks =
    [...needs.keys()].some((what) => what.startsWith('kind ')) || valuesOfSteps(scenario, 'run').length > 0;
  if (byType && makesLinks) add(`Type= in ${shortName(byType.path)}`, ['udev']);
  for (const command of allCommands(scenario)) add('a command', needsOfCommand(command));
  for (const kind of ['add', 'delete'] as const)
    if (valuesOfSteps(scenario, kind).some(({ rules }) => rules?.some((rule) => NAMES_USERS.test(rule))))
      add(`uidrange in "${kind}"`, ['accounts']);
  for (const { key, path } of allChecks(scenario)) {
    add(`"${key}"`, [
      ...(NEEDS_OF_CHECK[key] ?? []),
      ...(key === 'networkd' && path.at(-1) === 'link-file' ? ['udev'] : []),
      ...(key === 'networkd' && path.includes('status') ? ['program dbus-daemon'] : []),
      ...(key === 'route-get' && NAMES_USERS.test(String(path.at(-1))) ? ['accounts'] : []),
      ...(key === 'links' && /^(mcast_)?vlan_/.test(String(path.at(-1))) ? ['bridge VLANs'] : []),
      ...(key === 'links' && /^(permaddr|parent)/.test(String(path.at(-1))) ? ['hardware'] : []),
    ]);
  }
  for (const [name, peer] of allPeers(scenario)) {
    if (vlansOf(peer).length > 0) add(`the peer of ${name}`, ['kind vlan']);
    if (runsDnsmasq(peer) || peer.names) add(`the peer of ${name}`, ['program dnsmasq']);
    if (runsFromServers(peer)) add(`the peer of ${name}`, ['root servers']);
  }
  for (const kind of ['reload', 'reconfigure', 'renew'] as const) {
    if (valuesOfSteps(scenario, kind).length > 0) add(`"${kind}"`, ['program networkctl', 'program dbus-daemon']);
  }
  for (const name of allNics(scenario).flatMap((nic) => containerNamesIn(nic.name)))
    add(`the NIC ${name} must not be a veth`, ['hardware']);
  const kinds = allNics(scenario).map(({ kind }) => kind);
  if (kinds.includes('virtio')) add('"nic: virtio"', ['hardware']);
  const observer = needs.has('cards') && whatSeesThroughCards(scenario, own);
  if (observer) add(`${needs.get('cards')}, with ${observer}`, ['hardware']);
  for (const { name, driver } of allNics(scenario)) if (driver) add(`the driver of ${name}`, ['cards']);
  const isOfTheMachine = own.some(({ section, key }) => section === 'Match' && OF_THE_MACHINE.test(key));
  if (kinds.length > 0 && kinds.every((kind) => kind === 'veth') && !isOfTheMachine) needs.delete('hardware');
  return [...[...needs].map(([what, because]) => ({ what, because })), ...needsOfUnproven(usesOf(scenario))];
}
