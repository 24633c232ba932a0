import type { Json } from '../../../kernel/grammar.ts';
import { type Difference, factOf } from '../../../network/compare/differences.ts';
import { againstBoot, bootDifferenceText } from '../../../run/boot-checks.ts';
import { open } from '../../../run/open-sandbox.ts';
import type { Image } from '../../../sandbox/image/image.ts';
import { parseScenario } from '../../../scenario/load.ts';
import { messageOf } from '../../../support/errors.ts';
import { memo } from '../../../support/host/processes.ts';
import { unique, words } from '../../../support/text.ts';
import { yamlText } from '../../show/to-expectations.ts';
import { GENERATED, withoutValues } from '../oracle.ts';
import { firstFailure } from '../renderer-oracle.ts';
import { saveNamed } from '../saved-bugs.ts';
import type { Finding, FuzzSetup } from '../triage.ts';
import { type History, specOfHistory, wordsOf } from './history.ts';
import { minimiseHistory } from './minimise.ts';

/** A finding's last line, by which a later run knows other histories with its cause. */
export const MARK = '# netproof fuzz --histories: ';

/** A way in which the end of a history differs from a fresh boot. */
export interface Symptom {
  /** Without names and numbers. */
  shape: string;
  text: string;
}

/** Links of any kind have these. */
const COMMON = /^(mtu|address|flags|state|master|ifalias|altnames|group|txqlen)$/;

function shapeOf(difference: Difference): string {
  const [{ before, after }, { key, link = '', name, entry, line }] = [difference, factOf(difference)];
  // networkd sends all the parameters of a netdev, or of a port, in one request. So they share their faults.
  if (key === 'links' && name && !COMMON.test(name))
    return `other parameter of ${name.startsWith('port.') ? 'port' : link.replace(/\d+$/, '')}`;
  const side = before ? (after ? 'other' : 'extra') : 'missing';
  if (entry) return [side, key, entry.family, entry.proto, entry.within && 'drawn'].filter(Boolean).join(' ');
  return `${side} ${withoutValues(name ?? line)}`;
}

/** A fault that is not to be reported again. Each of its patterns has the words of a shortest history that shows it. */
interface Kind {
  shapes: string[];
  patterns: string[][];
}

/** An edit is one cause, whatever it is of. Otherwise the disturbances are. */
const causeOf = (pattern: string[]) =>
  pattern.some((word) => word.includes(':')) ? 'edit' : pattern.filter((word) => word.startsWith('+')).join();

const patternOf = (history: History): string[] => {
  const { traits, events } = wordsOf(history);
  return [...events.map((word) => (word.includes(':') ? word : `+${word}`)), ...traits];
};

/** How many verdicts are kept. Many histories that shrinking tries come to the same scenario. */
const REMEMBERED = 1024;

/** Tells new kinds of difference from known ones, and turns each new one into a saved scenario. */
export class Kinds {
  /** Why histories could not be run, with how many. */
  readonly errors = new Map<string, number>();
  readonly #known: Kind[] = [];
  readonly #verdicts = memo<Symptom[]>(REMEMBERED);

  constructor(readonly setup: FuzzSetup) {}

  async symptomsOf(text: string, file = GENERATED): Promise<Symptom[]> {
    const { run } = this.setup;
    await using opened = await open(run, parseScenario(text, file), run.images[0] as Image);
    const { machine, settled } = opened;
    const [fatal] = settled.problems.flatMap(({ fatal, text }) => (fatal ? text.split('\n', 1) : []));
    if (fatal) return [{ shape: withoutValues(fatal), text: fatal }];
    return (await againstBoot(machine, settled)).map((each) => ({
      shape: shapeOf(each),
      text: bootDifferenceText(each),
    }));
  }

  /** A history that shrinking has made may ask for a step that cannot be taken. Only a generated one counts as an error. */
  async #judge(history: History, counts = false): Promise<Symptom[]> {
    const { renderer, signal } = this.setup;
    if (signal?.aborted) return [];
    const text = yamlText(specOfHistory(history, renderer));
    const symptoms = await this.#verdicts(text, () =>
      this.symptomsOf(text).catch((error) => {
        const reason = messageOf(error);
        if (counts && !signal?.aborted) this.errors.set(reason, (this.errors.get(reason) ?? 0) + 1);
        return [];
      }),
    );
    return signal?.aborted ? [] : symptoms;
  }

  /** Takes a saved finding for known, and tells whether it still shows. */
  async recall(file: string, text: string): Promise<boolean> {
    const shapes = (await this.symptomsOf(text, file)).map(({ shape }) => shape);
    const patterns = text
      .split('\n')
      .flatMap((line) => (line.startsWith(MARK) ? [words(line.slice(MARK.length))] : []));
    if (shapes[0]) this.#known.push({ shapes, patterns });
    return shapes.length > 0;
  }

  /** The shapes of the symptoms that no known kind accounts for. */
  async news(history: History): Promise<string[]> {
    const [own, symptoms] = [patternOf(history), await this.#judge(history, true)];
    const explained = this.#known.flatMap(({ shapes, patterns }) =>
      patterns.some((pattern) => pattern.every((word) => own.includes(word))) ? shapes : [],
    );
    return unique(symptoms.map(({ shape }) => shape)).filter((shape) => !explained.includes(shape));
  }

  /** Saves a scenario that has failed twice, if it does. */
  async #record(history: History, pattern: string[], said: string): Promise<Finding | undefined> {
    const { run, out, renderer } = this.setup;
    const { steps, ...machine } = specOfHistory(history, renderer);
    const done = wordsOf(history).events.map((word) => word.replace(':', ' '));
    const name = `after ${done.join(', ')}: ${said}`;
    const spec: Json = { name, ...machine, steps: [...(steps as unknown[]), { expect: { 'same-as-boot': true } }] };
    const text = `${yamlText(spec)}${MARK}${pattern.join(' ')}\n`;
    const result = (await firstFailure(run, text)) && (await firstFailure(run, text));
    if (!result) return undefined;
    const file = saveNamed(out, ['history', ...unique(pattern.flatMap((word) => word.split(/[:+=]/)))], text);
    const failures = result.failures.map((failure) => ({ ...failure, file }));
    return { file, name, alike: [], result: { ...result, file, failures, again: undefined, evidence: undefined } };
  }

  /** Shrinks a history for one of its symptoms. Its kind may still turn out to be known, or not to come again. */
  async pursue(history: History, shape: string): Promise<Finding | 'known' | 'unsteady'> {
    const find = async (each: History) => (await this.#judge(each)).find((symptom) => symptom.shape === shape);
    const small = await minimiseHistory(history, async (each) => (await find(each)) !== undefined, this.setup.jobs);
    const [pattern, symptom] = [patternOf(small), await find(small)];
    const shapes = (await this.#judge(small)).map((each) => each.shape);
    const same = this.#known.find(
      (kind) => kind.shapes.includes(shape) && kind.patterns.some((each) => causeOf(each) === causeOf(pattern)),
    );
    const finding = same ? 'known' : symptom && (await this.#record(small, pattern, symptom.text));
    if (finding) this.#known.push({ shapes, patterns: [pattern] });
    return finding ?? 'unsteady';
  }
}
