import fc from 'fast-check';
import { digest } from '../../sandbox/image/cache.ts';
import { type Format, GRAMMAR, type Rule } from './grammar.ts';
import { has, parseTraits, type Trait } from './traits.ts';

/** An input before it is written out. */
export interface Sketch {
  format: Format;
  traits: Trait;
}

/** What the machines of a run can do. */
export interface Reach {
  vm: boolean;
  /** Every format ends up in netplan's hands. */
  netplan?: boolean;
  /** The oldest version of systemd. */
  systemd: number;
}

const allows = ({ formats, vm, since = 0 }: Rule, format: Format, reach: Reach) =>
  (formats?.includes(format) ?? true) && (reach.vm || !vm || (vm !== true && !reach.netplan)) && reach.systemd >= since;

/** The same sketch in another format, without what that format lacks. */
export function inFormat({ traits }: Sketch, format: Format, reach: Reach): Sketch {
  const narrow = (trait: Trait, { has: rules }: Rule): Trait => ({
    ...trait,
    has: trait.has.flatMap((each) => {
      const rule = rules.find((candidate) => candidate.name === each.name && allows(candidate, format, reach));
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

function arbitraryOf(rule: Rule, format: Format, reach: Reach, density: number): fc.Arbitrary<Trait> {
  const slots = rule.has
    .filter((each) => allows(each, format, reach))
    .flatMap((each) => {
      const present = arbitraryOf(each, format, reach, density);
      return each.odds.map((odds) => {
        const weight = odds >= 75 ? odds : Math.min(Math.ceil(odds * density), 75);
        return fc.oneof({ weight, arbitrary: present }, { weight: 100 - weight, arbitrary: fc.constant(undefined) });
      });
    });
  const has = fc.tuple(...slots).map((traits) => traits.filter((trait) => trait !== undefined).flatMap(withCompanion));
  return fc.record({ name: fc.constant(rule.name), pick: fc.nat(839), has });
}

/** Gives the input of each number. It depends on nothing else, so shards and jobs do not change it. */
export function sketcher(formats: Format[], reach: Reach, seed: number): (index: number) => Sketch {
  const arbitrary = fc.oneof(
    ...formats.flatMap((format) =>
      DENSITIES.map((density) => arbitraryOf(GRAMMAR, format, reach, density).map((traits) => ({ format, traits }))),
    ),
  );
  return (index) => {
    const own = Number.parseInt(digest(`${seed} ${index}`).slice(0, 8), 16) | 0;
    return fc.sample(arbitrary, { seed: own, numRuns: 1, unbiased: true })[0] as Sketch;
  };
}
