import { type Document, isCollection, isNode, isPair, visit } from 'yaml';
import { tryInput } from '../../scenario/render-input.ts';
import { byRows, inPieces, type Splitter } from './split.ts';

/** Every scalar in it is text, so `yes` and `010` are written again as they were read. */
const parse = (text: string) => tryInput(text, { file: 'input', line: 1 })?.document;

/** These comments tell cloud-init what kind of file it has. */
const HEADER = /^(?:#(?:cloud-config|# *template:).*\r?\n)*/;

function collectionsAt(node: unknown, depth: number): { items: unknown[] }[] {
  if (!isCollection(node)) return [];
  return depth === 0
    ? [node]
    : node.items.flatMap((item) => collectionsAt(isPair(item) ? item.value : item, depth - 1));
}

function withoutComments(document: Document): string {
  const bare = { comment: null, commentBefore: null, spaceBefore: false };
  visit(Object.assign(document, bare), (_key, node) => void (isNode(node) && Object.assign(node, bare)));
  return document.toString({ lineWidth: 0, flowCollectionPadding: false, verifyAliasOrder: false });
}

/** The keys and items of a renderer's input at one depth. What is not YAML has lines, and a command line has words. */
export const byItemsAt =
  (depth: number): Splitter =>
  (text) => {
    const whole = parse(text);
    if (!isCollection(whole?.contents)) {
      if (depth > 0) return inPieces([text], () => false);
      return whole ? inPieces(text.split(/(?<=\s)(?=\S)/)) : byRows(text);
    }
    const parts = collectionsAt(whole.contents, depth).flatMap(({ items }) => items);
    return {
      parts,
      without(removed) {
        if (!parts.some((part) => removed.has(part))) return text;
        const document = parse(text) as Document;
        let index = 0;
        for (const each of collectionsAt(document.contents, depth))
          each.items = each.items.filter(() => !removed.has(parts[index++]));
        return HEADER.exec(text)?.[0] + withoutComments(document);
      },
    };
  };
