import { availableParallelism } from 'node:os';

/** A process that is worth keeping between two uses. */
export interface Reusable {
  kill(): Promise<unknown>;
  /** Whether Node waits for it before it leaves. */
  keepNodeAlive(hold: boolean): void;
}

const IDLE_MS = 30_000;

/** Keeps idle processes for their next use. They never keep Node from leaving, and end when nobody has come for them. */
export class IdlePool<T extends Reusable> {
  readonly #idle: { key: string; item: T; fit: Promise<boolean>; timer: NodeJS.Timeout }[] = [];
  readonly #room = 3 * Math.min(availableParallelism(), 16);

  count(key: string): number {
    return this.#idle.filter((each) => each.key === key).length;
  }

  /** One that is still being tidied is waited for, which is sooner done than starting another. */
  async take(key: string): Promise<T | undefined> {
    for (;;) {
      const index = this.#idle.findLastIndex((each) => each.key === key);
      const [found] = index < 0 ? [] : this.#idle.splice(index, 1);
      if (!found) return undefined;
      clearTimeout(found.timer);
      const fit = await found.fit;
      found.item.keepNodeAlive(true);
      if (fit) return found.item;
    }
  }

  /** If `tidying` rejects, the item is ended and never handed out again. */
  async putBack(key: string, item: T, tidying: Promise<unknown> = Promise.resolve()): Promise<void> {
    const fit = tidying.then(
      () => {
        item.keepNodeAlive(false);
        return true;
      },
      () => item.kill().then(() => false),
    );
    this.#idle.push({ key, item, fit, timer: setTimeout(() => this.#drop(item), IDLE_MS).unref() });
    if (this.#idle.length > this.#room) this.#drop(this.#idle[0]?.item);
    await fit;
  }

  clear(): Promise<unknown> {
    return Promise.all(
      this.#idle.splice(0).map(async ({ item, fit, timer }) => {
        clearTimeout(timer);
        await fit;
        item.keepNodeAlive(true);
        return item.kill();
      }),
    );
  }

  #drop(item: T | undefined): void {
    const index = this.#idle.findIndex((each) => each.item === item);
    for (const { timer, item: dropped } of index < 0 ? [] : this.#idle.splice(index, 1)) {
      clearTimeout(timer);
      void dropped.kill();
    }
  }
}
