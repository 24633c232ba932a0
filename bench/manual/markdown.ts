export const code = (text: string): string => `\`${text}\``;

/** Names that keep their small letter at the start of a sentence. */
const NAMES = /^(networkd|netplan|cloud-init)/;

/** A description from the source as a sentence, with each option in it as code. */
export function sentence(text: string): string {
  const marked = text.replace(/`[^`]*`|(?<![\w-])--[a-z][\w-]*/g, (part) => (part.startsWith('`') ? part : code(part)));
  return `${NAMES.test(marked) ? marked : marked.replace(/^./, (first) => first.toUpperCase())}.`.replace(/\.\.$/, '.');
}
