import { progress } from './processes.ts';
import { hasStatusLine, status } from './status-line.ts';

/** How often a log that is no terminal hears what is going on. */
const LOG_MS = 5000;

export interface Stages extends Disposable {
  at(stage: string): void;
}

/** Tells which stage a piece of work has reached: on the status line, or else in the log once it takes long. */
export function stagesOf(name: string): Stages {
  const part = status();
  let logged = performance.now();
  return {
    at(stage) {
      part.show(stage);
      if (hasStatusLine() || performance.now() - logged < LOG_MS) return;
      logged = performance.now();
      progress(`${name}: ${stage}`);
    },
    [Symbol.dispose]: () => part[Symbol.dispose](),
  };
}
