/** One thing that a generated input has, such as a route, with the things that this has in turn, such as a metric. */
export interface Trait {
  name: string;
  /** Chooses among values of equal standing. */
  pick: number;
  has: Trait[];
}

export const all = (trait: Trait | undefined, name: string): Trait[] =>
  trait?.has.filter((each) => each.name === name) ?? [];

export const one = (trait: Trait | undefined, name: string): Trait | undefined => all(trait, name)[0];

export const has = (trait: Trait | undefined, name: string): boolean => Boolean(one(trait, name));

/** One of the values, if the trait is there. */
export const picked = <T>(trait: Trait | undefined, ...values: T[]): T | undefined =>
  trait && values[trait.pick % values.length];

/** All that is below a trait or a rule, a level at a time. */
export function levelsOf<Node extends { has: Node[] }>({ has }: { has: Node[] }): Node[][] {
  return has.length > 0 ? [has, ...levelsOf({ has: has.flatMap((each) => each.has) })] : [];
}

export const without = (trait: Trait, removed: Set<Trait>): Trait => ({
  ...trait,
  has: trait.has.filter((each) => !removed.has(each)).map((each) => without(each, removed)),
});

export const replacing = (trait: Trait, names: Map<Trait, string>): Trait => ({
  ...trait,
  name: names.get(trait) ?? trait.name,
  has: trait.has.map((each) => replacing(each, names)),
});

export const withFirstPicks = (trait: Trait): Trait => ({ ...trait, pick: 0, has: trait.has.map(withFirstPicks) });

/** Such as `link(address route(metric))`. */
export const traitsText = ({ has }: Trait): string =>
  has.map((each) => each.name + (each.has.length > 0 ? `(${traitsText(each)})` : '')).join(' ');

export function parseTraits(text: string): Trait {
  const root: Trait = { name: '', pick: 0, has: [] };
  const open = [root];
  for (const [word] of text.matchAll(/[()]|[^\s()]+/g)) {
    const inner = open.at(-1) ?? root;
    if (word === '(') open.push(inner.has.at(-1) ?? inner);
    else if (word === ')') open.pop();
    else inner.has.push({ name: word, pick: 0, has: [] });
  }
  return root;
}

/** Gives each wanted trait one of its own among those present. A wanted name may be a choice, as in `bond|vlan`. */
function assign([first, ...rest]: Trait[], present: Trait[]): Trait[] | undefined {
  if (!first) return [];
  for (const candidate of present.filter(({ name }) => first.name.split('|').includes(name))) {
    const below = assign(first.has, candidate.has);
    const others =
      below &&
      assign(
        rest,
        present.filter((each) => each !== candidate),
      );
    if (others) return [candidate, ...below, ...others];
  }
  return undefined;
}

/** The traits of `whole` that make up `pattern`, if it has them all. */
export const occurrence = (pattern: Trait, whole: Trait): Trait[] | undefined => assign(pattern.has, whole.has);

/** `whole` with as little taken away as leaves none of the patterns in it: each time the last and most particular trait. */
export function withoutPatterns(patterns: Trait[], whole: Trait): Trait {
  const found = patterns.map((pattern) => occurrence(pattern, whole)).find((traits) => traits?.length);
  const culprit = levelsOf(whole)
    .flat()
    .findLast((trait) => found?.includes(trait));
  return culprit ? withoutPatterns(patterns, without(whole, new Set([culprit]))) : whole;
}
