import { groupBy } from '../../support/text.ts';
import { removableParts } from '../shrink/delta-debugging.ts';
import type { GeneratedInput } from './generate.ts';
import { has, levelsOf, type Trait, traitsText, withFirstPicks, without } from './traits.ts';

const isPlainAddress = ({ name, has }: Trait) => name === 'address' && has.every((each) => each.name === 'ipv6');

/** A fault that spoils a whole link shows with any of its traits. Each is tried with a plain address in its place. */
const withPlainAddress = (traits: Trait): Trait[] =>
  traits.has.flatMap((link) =>
    (has(link, 'address') || link.has.length < 2 ? [] : link.has).map((bystander) => {
      const own = link.has.map((each) => (each === bystander ? { name: 'address', pick: 0, has: [] } : each));
      return { ...traits, has: traits.has.map((each) => (each === link ? { ...link, has: own } : each)) };
    }),
  );

/** These declare nothing on a link with no address. */
const DEPENDENT = ['match-name', 'match-mac', 'route', 'dns', 'optional'];

/** What a minimal input's fault comes of: its traits, less an address that only lets the others show. */
export function causingTraitsOf(traits: Trait): Trait {
  const bystanders = traits.has.flatMap(({ has }) => {
    const [bystander, ...others] = has.toSorted((a, b) => Number(isPlainAddress(b)) - Number(isPlainAddress(a)));
    const isMere = others.length > 0 && others.every(({ name }) => DEPENDENT.includes(name));
    return bystander && isPlainAddress(bystander) && isMere ? [bystander] : [];
  });
  return without(traits, new Set(bystanders));
}

/** Takes traits away, from the links down, for as long as the input `fails`. */
export async function minimise(
  start: GeneratedInput,
  fails: (generated: GeneratedInput) => Promise<boolean>,
  jobs: number,
): Promise<GeneratedInput> {
  let { traits } = start;
  const stillFails = async (smaller: Trait) => smaller.has.length > 0 && fails({ ...start, traits: smaller });
  const remove = async (groups: Trait[][]) => {
    const less = (removed: Set<Trait[]>) => without(traits, new Set([...removed].flat()));
    traits = less(await removableParts(groups, (removed) => stillFails(less(removed)), jobs));
  };
  for (let before = ''; before !== traitsText(traits); ) {
    before = traitsText(traits);
    for (let depth = 0; depth < levelsOf(traits).length; depth++)
      await remove(levelsOf(traits)[depth]?.map((trait) => [trait]) ?? []);
    // An address and its route can only turn from IPv6 to IPv4 together.
    await remove([...groupBy(levelsOf(traits).flat(), ({ name }) => name).values()].filter((same) => same.length > 1));
  }
  return { ...start, traits };
}

/** The plainest input that fails like a minimal one, so that one cause comes to one input wherever it was met. */
export async function plainestInput(
  start: GeneratedInput,
  fails: (generated: GeneratedInput) => Promise<boolean>,
  jobs: number,
): Promise<GeneratedInput> {
  for (const traits of withPlainAddress(start.traits))
    if (await fails({ ...start, traits }))
      return plainestInput(await minimise({ ...start, traits }, fails, jobs), fails, jobs);
  const plain = { ...start, traits: withFirstPicks(start.traits) };
  return (await fails(plain)) ? plain : start;
}
