import type { Place } from '../support/errors.ts';
import type { Scope } from '../support/version-ranges.ts';
import type { Path, YamlFile } from '../support/yaml/yaml-file.ts';
import type { Check } from './expect/check.ts';
import type { ConfigFile, FileChanges, Files } from './files.ts';
import type { Combination } from './matrix.ts';
import type { PeerSpec } from './peer-schema.ts';
import type { BackendName } from './schema.ts';

export interface Peer extends Omit<PeerSpec, 'files'> {
  files?: Files | undefined;
}

export interface Nic {
  name: string;
  /** Its place among all the scenario's NICs, which fixes its interface index and its default MAC. */
  number: number;
  mac: string;
  driver?: string | undefined;
  altnames?: string[] | undefined;
  carrier: boolean;
  peer?: Peer | undefined;
  /** Set if it names one. */
  wire?: string | undefined;
  kind?: 'veth' | 'virtio' | undefined;
}

export const wireOf = ({ wire, name }: Nic): string => wire ?? name;

/** Another machine, with a link on each of its wires. */
export interface Host {
  name: string;
  /** Hosts count down from the last number that a NIC could have. */
  number: number;
  wires: string[];
  peer: Peer;
}

/** What is known of the NICs so far. A step that is added later goes on from it. */
export interface KnownNics {
  count: number;
  hosts: number;
  /** A NIC that is added again keeps its MAC. */
  macs: Map<string, string>;
  /** From a name that a step gave to the one that the link had at first. */
  aliases: Map<string, string>;
}

export interface RenderInput {
  text: string;
  /** Where its first line stands. Further lines follow on from there, unless `placeOf` says otherwise. */
  origin: Place;
  /** For text that was written afresh from the user's YAML: where the value at a path stands. */
  placeOf?: ((path: Path) => Place) | undefined;
}

export interface Render {
  with: string[];
  inputs: RenderInput[];
  image?: string | undefined;
  place: Place;
}

/** What it takes to run `netplan apply` in a sandbox. */
export interface Netplan {
  /** The name of the further root that netplan is in. */
  root: string;
  /** All of /etc/netplan. */
  inputs: Files;
  /** A source tree to unpack first, and the bash that then makes netplan ready. */
  tree?: { folder: string; archive: Buffer } | undefined;
  setUp: string;
}

/** A new configuration for a running machine. */
export interface Change {
  given: Given;
  /** Those of the user's own files that change with it. */
  files: FileChanges;
  /** Set if it is not the case's own. */
  renderer?: string | undefined;
  /** How networkd is told. Without it, netplan tells it if the input is netplan's, and otherwise it is reloaded. With `nothing`, the renderer's files too are written only where they differ. */
  by?: 'reload' | 'restart' | 'nothing' | undefined;
  /** Filled in once the renderer has run. With `trouble`, it left nothing to apply. */
  rendered?: {
    renderer: string;
    files: Files;
    units: Files | undefined;
    renamed: Record<string, string>;
    trouble: string | undefined;
  };
  netplan?: Netplan | undefined;
}

/** Lines for `ip`, by table. */
export type Entries = Partial<Record<'addresses' | 'routes' | 'rules', string[] | undefined>>;

/** What each kind of step carries. */
export interface Actions {
  reload: true;
  restart: true;
  stop: true;
  start: true;
  reboot: true;
  upgrade: string;
  reconfigure: string[];
  files: FileChanges;
  apply: Change;
  link: Record<string, 'up' | 'down'>;
  carrier: Record<string, boolean>;
  'add-link': Nic[];
  'remove-link': string[];
  rename: Record<string, string>;
  renew: string[];
  add: Entries;
  delete: Entries & { links?: string[] | undefined };
  run: string;
  peer: Record<string, Peer | null>;
  wait: number;
  expect: Check[];
}

export type Step = { [Kind in keyof Actions]: { kind: Kind; value: Actions[Kind]; place: Place } }[keyof Actions];

/** A scenario, checked, with every file that it names read. */
export interface Scenario {
  source: YamlFile;
  name: string;
  /** If it has a matrix: its own values, and all the combinations that were asked for. */
  matrix?: { own: Combination; all: Combination[] } | undefined;
  description?: string | undefined;
  /** The `source` key. */
  report?: string | undefined;
  systemd?: string | undefined;
  backend?: BackendName | undefined;
  nics: Nic[];
  hosts: Host[];
  knownNics: KnownNics;
  /** Steps that come before networkd's first start. */
  before: Step[];
  files: Files;
  render?: Render | undefined;
  /** The renderer's drop-ins for wait-online. Only `online` reads them. */
  renderedUnits?: Files | undefined;
  checks: Check[];
  steps: Step[];
  knownFailures: (Scope & { reason: string; place: Place })[];
  timeoutMs: number;
  /** What was read otherwise than the letter of the file says. */
  notes: string[];
  /** Of one that was made from a user's configuration: the arguments that named it, and what we took for granted. */
  namedAs?: string[] | undefined;
  assumed?: string[] | undefined;
  /** The ends of veths that its steps bring up as another program would, once the boot is over. */
  laterEnds?: string[] | undefined;
  /** Hosts are put around the machine, and its declarations hold only if their traffic gets through. */
  traffic?: boolean | undefined;
  /** Parts of that configuration which its machine would pass over, each with the reason. */
  ignored?: { place: Place; text: string }[] | undefined;
  /** The file by which that configuration masks networkd's service. The sandbox runs networkd all the same. */
  networkdMask?: Place | undefined;
}

/** What a configuration has beside its files. */
export type Given = Pick<Scenario, 'render' | 'renderedUnits' | 'ignored' | 'networkdMask'>;

export const valuesOfSteps = <Kind extends keyof Actions>(scenario: Scenario, kind: Kind): Actions[Kind][] =>
  [...scenario.before, ...scenario.steps].flatMap((step) => (step.kind === kind ? [step.value as Actions[Kind]] : []));

export const allChecks = (scenario: Scenario): Check[] => [
  ...scenario.checks,
  ...valuesOfSteps(scenario, 'expect').flat(),
];

export const allNics = (scenario: Scenario): Nic[] => [...scenario.nics, ...valuesOfSteps(scenario, 'add-link').flat()];

/** The wires that have a switch. */
export const sharedWires = (scenario: Scenario): string[] => [
  ...scenario.hosts.flatMap(({ wires }) => wires),
  ...allNics(scenario).flatMap(({ wire }) => wire ?? []),
];

/** Every peer that there ever is, with the name of its link or its host. */
export const allPeers = (scenario: Scenario): [string, Peer][] =>
  [
    ...[...allNics(scenario), ...scenario.hosts].map(({ name, peer }) => [name, peer] as const),
    ...valuesOfSteps(scenario, 'peer').flatMap((peers) => Object.entries(peers)),
  ].flatMap(([name, peer]): [string, Peer][] => (peer ? [[name, peer]] : []));

/** Every version of every file that the machine ever has. */
export const machineFiles = (scenario: Scenario): [string, ConfigFile][] =>
  [
    scenario.files,
    ...valuesOfSteps(scenario, 'files'),
    ...valuesOfSteps(scenario, 'apply').flatMap(({ files, rendered }) => [files, rendered?.files ?? []]),
  ].flatMap((files) => [...files].filter((pair): pair is [string, ConfigFile] => pair[1] !== null));

/** All that a change does to these files. The renderer's new files replace its old ones, but none of the user's own. */
export function changesOf({ rendered, files: own }: Change, files: Files): FileChanges {
  const isOwn = (path: string) => (own.has(path) ? own.get(path) : files.has(path) && !files.get(path)?.rendered);
  const old = [...files].filter(([, file]) => file.rendered).map(([path]) => [path, null] as const);
  return new Map([...own, ...[...old, ...(rendered?.files ?? [])].filter(([path]) => !isOwn(path))]);
}

/** Every input that a renderer is ever given. */
export const allInputs = (scenario: Scenario): RenderInput[] =>
  [scenario, ...valuesOfSteps(scenario, 'apply').map(({ given }) => given)].flatMap(
    ({ render }) => render?.inputs ?? [],
  );

export const peerFiles = (scenario: Scenario): [string, ConfigFile][] =>
  allPeers(scenario).flatMap(([, peer]) => [...(peer.files ?? [])]);

/** Every command of the user's that it runs. */
export const allCommands = (scenario: Scenario): string[] => [
  ...valuesOfSteps(scenario, 'run'),
  ...allChecks(scenario).flatMap((check) => (check.key === 'commands' && check.probe ? [check.probe.command] : [])),
];
