/**
 * Pairs each of `left` with a different one of its `options`, as many as can be, and returns those left over.
 * A greedy choice could strand an item whose only partner went to one that had others.
 */
export function unpaired<L, R>(left: L[], options: (item: L) => R[]): L[] {
  const partner = new Map<R, L>();
  const place = (item: L, tried: Set<R>): boolean =>
    options(item).some((option) => {
      if (tried.has(option)) return false;
      tried.add(option);
      const rival = partner.get(option);
      if (rival !== undefined && !place(rival, tried)) return false;
      partner.set(option, item);
      return true;
    });
  return left.filter((item) => !place(item, new Set()));
}
