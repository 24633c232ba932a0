import fc from 'fast-check';
import { digest } from '../../sandbox/image/cache.ts';
import { type Format, GRAMMAR, type Rule } from './grammar.ts';
import { has, parseTraits, type Trait } from './traits.ts';

/** An input before it is written out. */
export interface GeneratedInput {
  format: Format;
  traits: Trait;
}

/** What the machines of a run can do. */
export interface Capabilities {
  vm: boolean;
  /** The oldest version of systemd. */
  systemd: number;
}

const allows = ({ formats, vm, since = 0 }: Rule, format: Format, capabilities: Capabilities) =>
  (formats?.includes(format) ?? true) && (capabilities.vm || !vm) && capabilities.systemd >= since;

/** The same generated input in another format, without what that format lacks. */
export function inFormat({ traits }: GeneratedInput, format: Format, capabilities: Capabilities): GeneratedInput {
  const narrow = (trait: Trait, { has: rules }: Rule): Trait => ({
    ...trait,
    has: trait.has.flatMap((each) => {
      const rule = rules.find((candidate) => candidate.name === each.name && allows(candidate, format, capabilities));
      return rule ? [narrow(each, rule)] : [];
    }),
  });
  return { format, traits: narrow(traits, GRAMMAR) };
}

/** The route to a gateway is a trait of its own, so that a fault of any two routes is seen to be one. */
const withCompanion = (trait: Trait): Trait[] =>
  has(trait, 'behind-device') ? [trait, ...parseTraits('route(to-gateway)').has] : [trait];

/** Sparse inputs show one trait with nothing to mask it, and dense ones show how traits meet. */
const DENSITIES = [0.5, 1, 1, 1.6];

function arbitraryOf(rule: Rule, format: Format, capabilities: Capabilities, density: number): fc.Arbitrary<Trait> {
  const slots = rule.has
    .filter((each) => allows(each, format, capabilities))
    .flatMap((each) => {
      const present = arbitraryOf(each, format, capabilities, density);
      return each.odds.map((odds) => {
        const weight = odds >= 75 ? odds : Math.min(Math.ceil(odds * density), 75);
        return fc.oneof({ weight, arbitrary: present }, { weight: 100 - weight, arbitrary: fc.constant(undefined) });
      });
    });
  const has = fc.tuple(...slots).map((traits) => traits.filter((trait) => trait !== undefined).flatMap(withCompanion));
  return fc.record({ name: fc.constant(rule.name), pick: fc.nat(839), has });
}

/** One value, which depends only on the text. */
export function sampleOf<T>(arbitrary: fc.Arbitrary<T>, text: string): T {
  const seed = Number.parseInt(digest(text).slice(0, 8), 16) | 0;
  return fc.sample(arbitrary, { seed, numRuns: 1, unbiased: true })[0] as T;
}

/** Gives the input of each number. It depends on nothing else, so shards and jobs do not change it. */
export function inputGenerator(
  formats: Format[],
  capabilities: Capabilities,
  seed: number,
): (index: number) => GeneratedInput {
  const arbitrary = fc.oneof(
    ...formats.flatMap((format) =>
      DENSITIES.map((density) =>
        arbitraryOf(GRAMMAR, format, capabilities, density).map((traits) => ({ format, traits })),
      ),
    ),
  );
  return (index) => sampleOf(arbitrary, `${seed} ${index}`);
}
