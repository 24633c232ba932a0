import { availableParallelism } from 'node:os';

export const defaultJobs = (): number => Math.min(availableParallelism(), 16);

/** Works through `items`, `jobs` at a time. Items are taken only as they are needed, so they can be made lazily. */
export async function inParallel<T>(
  items: Iterable<T>,
  jobs: number,
  work: (item: T, index: number) => Promise<void>,
): Promise<void> {
  const iterator = items[Symbol.iterator]();
  let count = 0;
  const worker = async () => {
    for (let next = iterator.next(); !next.done; next = iterator.next()) await work(next.value, count++);
  };
  await Promise.all(Array.from({ length: jobs }, worker));
}
