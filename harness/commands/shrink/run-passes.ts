import type { Json } from '../../kernel/grammar.ts';
import { removableParts } from './delta-debugging.ts';
import { PASSES } from './passes.ts';

export interface PassOptions {
  holds(spec: Json): Promise<boolean>;
  jobs: number;
  signal?: AbortSignal | undefined;
  /** Called after each try, with the name of the pass, and the candidate if it held. */
  onTry(pass: string, held: Json | undefined): void;
}

/** Goes through the passes until none removes anything. It gives each stage that held, from `start` to the smallest. */
export async function runPasses(start: Json, { holds, jobs, signal, onTry }: PassOptions): Promise<Json[]> {
  const stages = [start];
  const answers = new Map([[JSON.stringify(start), Promise.resolve(true)]]);
  const ask = (pass: string, spec: Json) => {
    const key = JSON.stringify(spec);
    const answer =
      answers.get(key) ??
      holds(spec).then((held) => {
        onTry(pass, held ? spec : undefined);
        return held;
      });
    answers.set(key, answer);
    return answer;
  };
  for (let before = 0; before < stages.length; ) {
    before = stages.length;
    for (const { name, splitter } of PASSES) {
      const current = stages.at(-1) as Json;
      const { parts, without } = splitter(current);
      const next = without(
        await removableParts(parts, async (gone) => !signal?.aborted && ask(name, without(gone)), jobs),
      );
      if (JSON.stringify(next) !== JSON.stringify(current)) stages.push(next);
    }
  }
  return stages;
}
