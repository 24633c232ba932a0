import type { Json } from '../../kernel/grammar.ts';
import { address, isAddress } from '../../kernel/values.ts';
import { stepsOf, withoutExpectations } from './draft.ts';

/** The words of a text, with each address in one spelling and apart from its prefix length. */
export const wordsIn = (text: string): string[] =>
  (text.replace(/^\s*[#;].*|(?<=[\d:a-f])\/\d+\b/gim, '').match(/[\w.:-]+/g) ?? []).map((word) =>
    isAddress(word) ? address(word) : word.replace(/:$/, '').toLowerCase(),
  );

export function within(some: string[], all: string[]): boolean {
  const known = new Set(all);
  return some.every((each) => known.has(each));
}

/** The words of all values, at any depth. */
const wordsOf = (value: unknown): string[] =>
  value && typeof value === 'object' ? Object.values(value).flatMap(wordsOf) : wordsIn(String(value ?? ''));

/** A word that the links and peers have does not stand in for the same word in the files. */
function vocabularies(spec: Json): Set<string>[] {
  const steps = stepsOf(withoutExpectations(spec));
  return [
    [spec.files, (spec.render as Json | undefined)?.input, spec.before, steps.map(({ files, run }) => [files, run])],
    [spec.links, spec.hosts, steps.map((step) => [step.peer, step['add-link']])],
  ].map((part) => new Set(wordsOf(part)));
}

/**
 * Tells whether a draft still has each address, number and name of `text` that `original` had. Without them, an
 * expectation would fail only because nothing asks for it.
 */
export function keepsWordsOf(text: string, original: Json, links: string[]): (spec: Json) => boolean {
  const names = links.map((link) => link.toLowerCase());
  const telling = wordsIn(text).filter((word) => /[\d.:]/.test(word) || names.includes(word));
  const needed = vocabularies(original).map((had) => telling.filter((word) => had.has(word)));
  return (spec) => vocabularies(spec).every((has, index) => needed[index]?.every((word) => has.has(word)));
}
