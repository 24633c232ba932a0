import { type Document, isCollection, isNode, isPair, parseDocument, visit } from 'yaml';
import { byRows, inPieces, type Splitter } from './split.ts';

/** Under this schema every scalar is text, so `yes` and `010` are written again as they were read. */
const parse = (text: string) => parseDocument(text, { schema: 'failsafe', uniqueKeys: false, logLevel: 'silent' });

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
    const { errors, contents } = parse(text);
    if (errors.length > 0 || !isCollection(contents)) {
      if (depth > 0) return inPieces([text], () => false);
      return errors.length > 0 ? byRows(text) : inPieces(text.split(/(?<=\s)(?=\S)/));
    }
    const parts = collectionsAt(contents, depth).flatMap(({ items }) => items);
    return {
      parts,
      without(removed) {
        if (!parts.some((part) => removed.has(part))) return text;
        const document = parse(text);
        let index = 0;
        for (const each of collectionsAt(document.contents, depth))
          each.items = each.items.filter(() => !removed.has(parts[index++]));
        return HEADER.exec(text)?.[0] + withoutComments(document);
      },
    };
  };
