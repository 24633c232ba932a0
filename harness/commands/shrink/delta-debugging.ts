/** The parts, cut into runs of `size`. */
const runsOf = <Part>(parts: Part[], size: number): Part[][] =>
  Array.from({ length: Math.ceil(parts.length / size) }, (_, index) => parts.slice(index * size, (index + 1) * size));

/**
 * Delta debugging: the parts that can go, all together, while `holds`. It tries them all at once, then halves and so
 * on, from the end. Up to `jobs` tries run at once, which does not change the answer.
 */
export async function removableParts<Part>(
  parts: Part[],
  holds: (removed: Set<Part>) => Promise<boolean>,
  jobs = 1,
): Promise<Set<Part>> {
  let removed = new Set<Part>();
  for (let size = parts.length; size > 0; size = size > 1 ? Math.ceil(size / 2) : 0) {
    const left = parts.filter((part) => !removed.has(part));
    const waiting = runsOf(left, size).reverse();
    while (waiting.length > 0) {
      const tries = waiting.slice(0, jobs).map((run) => new Set([...removed, ...run]));
      const first = (await Promise.all(tries.map(holds))).indexOf(true);
      removed = tries[first] ?? removed;
      waiting.splice(0, first < 0 ? jobs : first + 1);
    }
  }
  return removed;
}
