import { setTimeout as sleep } from 'node:timers/promises';
import type { BackendName } from '../scenario/schema.ts';
import type { HostTool } from '../support/host/packages.ts';
import { guestFile, RUN } from '../support/host/paths.ts';
import type { Channel } from './channel.ts';
import type { Root } from './image/image.ts';

/** NICs with a driver, a bus address and a permanent MAC, for a sandbox that has a machine to plug them into. */
export interface Hardware {
  /** Plugs in two NICs joined by a cable, and returns their PCI addresses. */
  plug(cable: number, macs: [near: string, far: string]): Promise<[string, string]>;
  setCarrier(cable: number, carrier: boolean): Promise<void>;
}

/** The time that a sandbox's kernel keeps, in milliseconds. */
export interface KernelTime {
  /** It passes faster than ours. */
  virtual: boolean;
  now(): Promise<number>;
  pass(ms: number): Promise<void>;
}

const REAL_TIME: KernelTime = { virtual: false, now: async () => performance.now(), pass: (ms) => sleep(ms) };

/** Further root file systems for a sandbox to see, by name. */
export type Roots = Map<string, Root>;

/** Where a sandbox sees one of them, read-only. */
export const rootFolder = (name: string): string => `${RUN}/roots/${name}`;

/** Something without which a verdict would not be true, and the part of the scenario that asks for it. */
export interface Need {
  /**
   * `units`, `accounts`, `drivers`, `kernel`, `hardware` or `boot`, which go with the backend; `isolation`, for a scenario that brings
   * code; `cards`, for NICs with a driver and a permanent MAC, which any backend has; `program NAME`, which goes with the image; `clock LENGTH LEAD`, which is for settling; or else a feature to be tried, such as `udev` or `kind bond`.
   */
  what: string;
  because: string;
  /** It lapses unless the image has this program, and the program knows this `Section.Key`. */
  onlyIf?: { program: string; knows?: string } | undefined;
}

/** The name in a need `root NAME`. */
export const rootAskedBy = ({ what }: Need): string | undefined => /^root (.+)/.exec(what)?.[1];

/** A throwaway machine with no links and no uplink, where networkd has not started yet. */
export interface Sandbox extends AsyncDisposable {
  /** To the agent in images/guest. */
  channel: Channel;
  hardware?: Hardware;
  time: KernelTime;
  /** The libraries of images/guest/native are in it already. */
  hasLibraries?: boolean;
  /** Safe to call twice. */
  stop(): Promise<void>;
}

export interface Backend {
  name: BackendName;
  /** What it gives apart from kernel features: `units`, `accounts`, `drivers`, `kernel`, `hardware`, `boot`. */
  provides: string[];
  tools(): HostTool[];
  /** Throws a MachineError that names the remedy if this machine cannot run it. Builds nothing. */
  check(): Promise<void>;
  /** Whether code that runs in it could reach the host. */
  canEscape(): Promise<boolean>;
  /** Those of the kernel features that it lacks. */
  lacks(features: string[], root: Root): Promise<string[]>;
  /** Only a VM can keep virtual time, or start `cold`, which is to boot once the scenario is in place. */
  start(root: Root, virtual?: boolean, roots?: Roots, cold?: boolean): Promise<Sandbox>;
}

export function makeSandbox(channel: Channel, end: () => Promise<unknown>, more: Partial<Sandbox> = {}): Sandbox {
  let stopping: Promise<void> | undefined;
  const stop = () => (stopping ??= end().then(() => undefined));
  return { channel, stop, [Symbol.asyncDispose]: stop, time: REAL_TIME, ...more };
}

const withoutComments = (script: string) => script.replace(/^\s*#.*\n/gm, '');

const join = (...names: string[]) => withoutComments(names.map(guestFile).join('\n'));

const AGENT = ['agent/calls.sh', 'agent/agent.sh'];

const FOR_NETWORKD = [
  ...AGENT,
  ...['watch', 'clock', 'cards', 'virtual-time', 'network', 'unit'].map((name) => `agent/${name}.sh`),
];

const AGENTS = {
  bare: ['boot/identity.sh', 'boot/udev.sh', ...FOR_NETWORKD, 'agent/without-init.sh'],
  booted: [...FOR_NETWORKD, 'agent/with-systemd.sh'],
  cold: [...FOR_NETWORKD, 'agent/with-systemd.sh', 'agent/cold-boot.sh'],
  resident: [...AGENT, 'agent/resident-vm.sh'],
};

export const agentScript = (kind: keyof typeof AGENTS): string => `${join(...AGENTS[kind])}\nserve`;

export const enterScript = (): string => join('agent/calls.sh', 'boot/enter-namespaces.sh');

export const bootScript = (): string =>
  join('agent/calls.sh', 'boot/identity.sh', 'boot/udev.sh', 'agent/virtual-time.sh', 'boot/boot.sh');
