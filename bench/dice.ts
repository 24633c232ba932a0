import fc from 'fast-check';

/** Seeded choices, made one after another. */
export interface Dice {
  pick<T>(...options: T[]): T;
  oneIn(sides: number): boolean;
  /** All of the items, or none. */
  maybe<T>(sides: number, ...items: T[]): T[];
}

export const dice: fc.Arbitrary<Dice> = fc.gen().map((draw) => {
  const roll = (sides: number) => draw(fc.nat, sides - 1);
  return {
    pick: <T>(...options: T[]) => options[roll(options.length)] as T,
    oneIn: (sides) => roll(sides) === 0,
    maybe: (sides, ...items) => (roll(sides) === 0 ? items : []),
  };
});
