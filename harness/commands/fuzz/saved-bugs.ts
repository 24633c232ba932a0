import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { decode, readBytes } from '../../scenario/encoding.ts';
import { scenariosBelow } from '../../scenario/find.ts';
import { codeOf, InputError, MachineError, messageOf } from '../../support/errors.ts';
import { writeWhole } from '../../support/host/atomic-write.ts';
import { unique, words } from '../../support/text.ts';
import { levelsOf, parseTraits, type Trait, traitsText } from './traits.ts';

/** The inputs that show one fault: those in these formats that have all these traits. */
export interface Pattern {
  formats: string[];
  traits: Trait;
}

const MARK = '# netproof fuzz: ';

/** A finding's last line, by which a later run knows other inputs with its cause. */
export const patternLine = ({ formats, traits }: Pattern): string =>
  `${MARK}${formats.join(' ')}: ${traitsText(traits)}\n`;

export function patternsIn(text: string): Pattern[] {
  const marked = text.split('\n').filter((line) => line.startsWith(MARK));
  return marked.flatMap((line) => {
    const [formats = '', ...rest] = line.slice(MARK.length).split(': ');
    const traits = parseTraits(rest.join(': '));
    return traits.has.length > 0 ? [{ formats: words(formats), traits }] : [];
  });
}

/** The scenarios in the folder. It is made now, so that a bad path shows before there is anything to lose. */
export function readFindings(folder: string): { file: string; text: string }[] {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new InputError(`--out ${folder} is not a folder, and cannot be made one: ${messageOf(error)}`);
  }
  return scenariosBelow(folder).map((file) => ({ file, text: decode(readBytes(file), file).text }));
}

/** Writes a finding under a name made of its traits. */
export function saveFinding(folder: string, prefix: string, { traits }: Pattern, text: string): string {
  const names = unique(levelsOf(traits).flatMap((level) => level.map(({ name }) => name.split('|')[0])));
  return saveNamed(folder, [prefix, ...(names.length > 1 ? names.slice(1) : names)], text);
}

/** Writes a finding under a name made of these words, and never over another. */
export function saveNamed(folder: string, names: (string | undefined)[], text: string): string {
  const stem = names
    .join('-')
    .toLowerCase()
    .replace(/[^a-z\d]+/g, '-')
    .slice(0, 80);
  for (let count = 1; ; count++) {
    const file = join(folder, `${stem}${count > 1 ? `-${count}` : ''}.scenario.yaml`);
    try {
      writeWhole(file, text, { replace: false });
      return file;
    } catch (error) {
      if (codeOf(error) !== 'EEXIST') throw new MachineError(`cannot write ${file}: ${messageOf(error)}\n${text}`);
    }
  }
}
