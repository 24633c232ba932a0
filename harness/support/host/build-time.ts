import { AsyncLocalStorage } from 'node:async_hooks';

const current = new AsyncLocalStorage<Work>();

/**
 * Work that knows when a build holds it up: one that it makes, or one in shared work that it waits for. Builds that
 * overlap count once, and a build that it does not wait for does not count.
 */
export class Work {
  readonly #followers: Work[] = [];
  #holds = 0;
  #since = 0;
  #heldMs = 0;

  get heldMs(): number {
    return this.#heldMs + (this.#holds > 0 ? performance.now() - this.#since : 0);
  }

  run<T>(task: () => T): T {
    return current.run(this, task);
  }

  /** Counts a build that begins or ends to hold this work up. */
  hold(change: 1 | -1): void {
    const wasHeld = this.#holds > 0;
    this.#heldMs = this.heldMs;
    this.#since = performance.now();
    this.#holds += change;
    if (wasHeld !== this.#holds > 0) for (const follower of this.#followers) follower.hold(change);
  }

  /** Until `end` settles, whatever holds this work up holds up the caller's work too. */
  follow(end: Promise<unknown>): void {
    const follower = current.getStore();
    if (!follower || follower === this) return;
    this.#followers.push(follower);
    if (this.#holds > 0) follower.hold(1);
    const leave = () => {
      this.#followers.splice(this.#followers.indexOf(follower), 1);
      if (this.#holds > 0) follower.hold(-1);
    };
    end.then(leave, leave);
  }
}

/** Until it is disposed of, the caller is making something for the cache, or waiting for another process that is. */
export function buildTime(): Disposable {
  const work = current.getStore();
  work?.hold(1);
  return { [Symbol.dispose]: () => work?.hold(-1) };
}

/** What `task` returns, and how long it took apart from builds. */
export async function timedWithoutBuilds<T>(task: () => Promise<T>): Promise<{ value: T; ms: number }> {
  const work = new Work();
  const began = performance.now();
  const value = await work.run(task);
  const { heldMs } = work;
  return { value, ms: Math.round(performance.now() - began - heldMs) };
}
