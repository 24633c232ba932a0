import type { HostTool } from '../host/packages.ts';
import { guestFile } from '../host/paths.ts';
import type { Root } from '../image/image.ts';
import type { BackendName } from '../scenario/schema.ts';
import type { Channel } from './channel.ts';

/** NICs with a driver, a bus address and a permanent MAC, for a sandbox that has a machine to plug them into. */
export interface Hardware {
  /** Plugs in two NICs joined by a cable, and returns their PCI addresses. */
  plug(cable: number, macs: [near: string, far: string]): Promise<[string, string]>;
  setCarrier(cable: number, carrier: boolean): Promise<void>;
}

/** A throwaway machine with no links and no uplink, where networkd has not started yet. */
export interface Sandbox extends AsyncDisposable {
  /** To the agent in images/guest. */
  channel: Channel;
  hardware?: Hardware;
  /** Safe to call twice. */
  stop(): Promise<void>;
}

export interface Backend {
  name: BackendName;
  /** What it gives apart from kernel features: `units`, `accounts`, `kernel`, `hardware`. */
  provides: string[];
  tools(): HostTool[];
  /** Throws a MachineError that names the remedy if this machine cannot run it. Builds nothing. */
  check(): Promise<void>;
  /** Whether code that runs in it could reach the host. */
  canEscape(): Promise<boolean>;
  /** Those of the kernel features that it lacks. */
  lacks(features: string[], root: Root): Promise<string[]>;
  start(root: Root): Promise<Sandbox>;
}

export function makeSandbox(channel: Channel, end: () => Promise<unknown>, hardware?: Hardware): Sandbox {
  let stopping: Promise<void> | undefined;
  const stop = () => (stopping ??= end().then(() => undefined));
  return { channel, stop, [Symbol.asyncDispose]: stop, ...(hardware && { hardware }) };
}

const withoutComments = (script: string) => script.replace(/^\s*#.*\n/gm, '');

const join = (...names: string[]) => withoutComments(names.map(guestFile).join('\n'));

export const agentScript = (init: 'bare' | 'booted'): string =>
  `${join(...(init === 'bare' ? ['identity.sh', 'udev.sh'] : []), 'agent.sh', 'watch.sh', 'clock.sh', 'network.sh', `${init}.sh`)}\nserve`;

export const bootScript = (): string => join('identity.sh', 'udev.sh', 'boot.sh');
