import { IdlePool, type Reusable } from '../../support/host/idle-pool.ts';
import type { Root } from '../image/image.ts';
import { builtLibraries } from '../native-libraries.ts';
import type { Sandbox } from '../sandbox.ts';
import { runsUdev, startNamespace } from './start.ts';

/** Sandboxes in which nothing has been done yet. An image that is built again has another id. */
const waiting = new IdlePool<Sandbox & Reusable>();

let first: Promise<boolean> | undefined;

/** Starts a sandbox that a case is likely to want, unless `most` are waiting. It builds nothing. */
export function startAhead(root: Root, most: number): void {
  const libraries = builtLibraries();
  if (!libraries || waiting.count(root.id) >= most) return;
  const sandbox = startNamespace(root, runsUdev(root), libraries);
  const isUp = sandbox.channel.must('start', []);
  first ??= isUp.then(Boolean, () => false);
  void waiting.putBack(root.id, sandbox, isUp);
}

/** True if a sandbox has come up, which saves a trial of user namespaces. */
export const hasStartedOne = async (): Promise<boolean> => (await first) ?? false;

export const startedAhead = (root: Root): Promise<Sandbox | undefined> => waiting.take(root.id);

/** Ends those that no case has taken. */
export const endUnused = (): Promise<unknown> => waiting.clear();
