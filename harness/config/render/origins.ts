import type { RenderInput } from '../../scenario/scenario.ts';
import { placeText } from '../../support/errors.ts';
import { RUN } from '../../support/host/paths.ts';

/** A sandbox's copy of an input, with the line and column that netplan or PyYAML may put after it. */
const COPY = new RegExp(
  `("?)(?:${RUN}/[\\w/]*|(?<![\\w/.-]))(\\d{4})\\.(?:yaml|json)\\1(?::(\\d+)(?::\\d+)?|, line (\\d+), column \\d+)?`,
  'g',
);

/** What a packaged renderer said, with the user's own files and lines. Columns go, since a block of text is indented. */
export function withOrigins(said: string, inputs: RenderInput[]): string {
  return said
    .replace(COPY, (whole, _quote, number: string, line?: string, yamlLine?: string) => {
      const input = inputs[Number(number) - 1];
      if (!input) return whole;
      const below = input.placeOf ? 0 : Number(line ?? yamlLine ?? 1) - 1;
      return placeText({ ...input.origin, line: input.origin.line + below });
    })
    .replaceAll(`${RUN}/output/`, '/');
}
