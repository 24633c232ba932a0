import { mkdirSync, mkdtempSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { type InputFiles, readInputFiles } from '../../harness/config/read/input-files.ts';
import { install, renderPackaged } from '../../harness/config/render/packaged.ts';
import type { Software } from '../../harness/config/render/renderer.ts';
import { newestImage } from '../../harness/sandbox/image/image.ts';
import { type Dice, dice } from '../dice.ts';
import { WORK } from '../measure.ts';

/** By absolute path: a file's text, or where it links to. */
export type Root = Record<string, string | { link: string }>;

/** What we and the real program make of one input. The real one is undefined where it refuses the input. */
export interface Comparison {
  input: unknown;
  ours: unknown;
  real: unknown;
}

export interface Tally {
  compared: number;
  refused: number;
  differences: Comparison[];
}

const asJson = (value: unknown) => JSON.parse(JSON.stringify(value));

export function tallyOf(all: Comparison[]): Tally {
  const compared = all.filter(({ real }) => real !== undefined);
  const differences = compared.filter(({ ours, real }) => !isDeepStrictEqual(asJson(ours), asJson(real)));
  return { compared: compared.length, refused: all.length - compared.length, differences };
}

/** A seed's input number N is the same whatever the count. */
export const drawn = <T>(draw: (die: Dice) => T, seed: number, count: number): T[] =>
  fc.sample(dice.map(draw), { seed, numRuns: count, unbiased: true });

export const several = <T>(count: number, make: (index: number) => T): T[] =>
  Array.from({ length: count }, (_, index) => make(index));

/** Writes files to a folder, and reads that, or one path in it, as `check` would. */
export function readAsUser(root: Root, path = ''): InputFiles {
  const folder = mkdtempSync(join(WORK, 'root-'));
  for (const [name, content] of Object.entries(root)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    if (typeof content === 'string') writeFileSync(join(folder, name), content);
    else symlinkSync(content.link, join(folder, name));
  }
  return readInputFiles([join(folder, path)]) as InputFiles;
}

const BATCH = 100;

/** Has Python's `answer(case)` called on each case, in a renderer's sandbox. A case that raises has no answer. */
export async function askInSandbox<Answer>(
  software: Software,
  python: string,
  cases: unknown[],
): Promise<(Answer | undefined)[]> {
  const driver = `${python}
import json, os, pathlib
def attempt(case):
    try:
        return answer(case)
    except (Exception, SystemExit):
        return None
def render(inputs, output):
    answers = [attempt(case) for case in json.loads(pathlib.Path(inputs[0]).read_text())]
    os.makedirs(f"{output}/run/systemd/network")
    pathlib.Path(f"{output}/run/systemd/network/answers").write_text(json.dumps(answers))`;
  const installation = install(
    software.name,
    { uses: [software], manyInputs: false, driver: () => driver },
    await newestImage.renderers(),
  );
  const answers: (Answer | null)[] = [];
  while (answers.length < cases.length) {
    const inputs = [JSON.stringify(cases.slice(answers.length, answers.length + BATCH))];
    const { files, said } = await renderPackaged(installation, { inputs, nics: [] });
    const [text] = Object.values(files);
    if (!text) throw new Error(`${software.name} did not answer: ${said}`);
    answers.push(...JSON.parse(Buffer.from(text, 'base64').toString()));
  }
  return answers.map((answer) => answer ?? undefined);
}
