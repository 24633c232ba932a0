import type { GeneratedInput } from './generate.ts';
import { GRAMMAR, type Rule } from './grammar.ts';
import { replacing, type Trait } from './traits.ts';

function* leavesOf(trait: Trait, rule: Rule | undefined): Generator<[Trait, Rule]> {
  if (rule && trait.has.length === 0) yield [trait, rule];
  for (const each of trait.has)
    yield* leavesOf(
      each,
      rule?.has.find(({ name }) => name === each.name),
    );
}

/** Fewer keys than this may well be lost one by one. */
const MANY = 3;

/**
 * One cause can show with any trait of a kind: a renderer may lose every DHCP override on every stacked link. Each
 * leaf of a minimal input is tried with its kin in its place, and is then named after all that fail, as in `bond|vlan`.
 * Where the fault needs only that leaf, most of its kin must fail.
 */
export async function generalise(
  { format, traits }: GeneratedInput,
  causingTraits: Trait,
  fails: (generated: GeneratedInput) => Promise<boolean>,
): Promise<Map<Trait, string>> {
  const isInterplay = causingTraits.has.some(({ has }) => new Set(has.map(({ name }) => name)).size > 1);
  const names = new Map<Trait, string>();
  for (const [leaf, { kin = [] }] of leavesOf(traits, GRAMMAR)) {
    const failing = [leaf.name];
    for (const [index, name] of kin.filter((each) => each !== leaf.name).entries()) {
      if (!isInterplay && index + 1 - failing.length > kin.length / 2) break;
      if (await fails({ format, traits: replacing(traits, new Map([[leaf, name]])) })) failing.push(name);
    }
    if (isInterplay || (failing.length >= MANY && failing.length > kin.length / 2)) names.set(leaf, failing.join('|'));
  }
  return names;
}
