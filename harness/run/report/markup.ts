import { printable, WORKFLOW_COMMAND } from '../../support/text.ts';

/** Markup that is safe to emit as it is. */
export class Markup {
  constructor(readonly text: string) {}
}

type Part = Markup | string | number | false | undefined | Part[];

const entity = (char: string) => `&#${char.charCodeAt(0)};`;

function emit(part: Part): string {
  if (part instanceof Markup) return part.text;
  if (Array.isArray(part)) return part.map(emit).join('');
  if (part === false || part === undefined) return '';
  return printable(String(part))
    .replace(/[&<>"']/g, entity)
    .replace(WORKFLOW_COMMAND, entity);
}

/** A template for HTML or XML. Whatever is put into it stays text, unless it came from another such template. */
export const markup = (strings: TemplateStringsArray, ...parts: Part[]): Markup =>
  new Markup(strings.map((literal, index) => literal + emit(parts[index])).join(''));
