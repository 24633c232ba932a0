import { relative, resolve } from 'node:path';
import { printable } from '../../support/text.ts';
import type { Result } from '../result.ts';
import { circumstances, details, isBad } from './text.ts';

const data = (text: string) => printable(text).replace(/[%\r\n]/g, encodeURIComponent);

const property = (text: string) => data(text).replace(/[:,]/g, encodeURIComponent);

/** Workflow commands that annotate the scenario's line. */
export const github = (results: Result[]): string =>
  results
    .filter(isBad)
    .map((result) => {
      const place = result.failures[0] ?? result;
      const file = relative(process.env.GITHUB_WORKSPACE ?? '.', resolve(place.file));
      const title = `${result.name} [${circumstances(result)}]`;
      return `::error file=${property(file)},line=${place.line},title=${property(title)}::${data(details(result))}\n`;
    })
    .join('');
