/** Gives a link attribute's value, or undefined for one that cannot be compared. */
export type Convert = (text: string) => string | undefined;

export const same: Convert = (text) => text;

export const number: Convert = (text) => /^\d+$/.exec(text)?.[0];

export const between =
  (least: number, most: number): Convert =>
  (text) =>
    Number(text) >= least && Number(text) <= most ? number(text) : undefined;
