import { forLog } from '../text.ts';

const ERASE = '\r\x1b[K';

/** The terminal echoes Ctrl-C as two characters, and a line that has wrapped cannot be erased. */
const MARGIN = 3;

/** A reader such as `tee` gets this long to pass our output on to the terminal, before the line is drawn again. */
const PIPE_MS = 100;

/** The one line at the bottom of the terminal. While it exists, it steps aside for all that either stream is given. */
class Line {
  readonly parts = new Map<symbol, string>();
  readonly #write = process.stderr.write.bind(process.stderr);
  readonly #restorers = [process.stdout, process.stderr].map((stream) => this.#intercept(stream));
  #drawn = false;
  #midLine = false;
  #pause: NodeJS.Timeout | undefined;

  constructor() {
    process.on('exit', this.close);
    process.stderr.on('resize', this.draw);
  }

  readonly draw = (): void => {
    if (this.#midLine || this.#pause) return;
    const text = forLog([...this.parts.values()].join('; ')).replace(/\s/g, ' ');
    const width = Math.max((process.stderr.columns || 80) - MARGIN, 0);
    this.#write(ERASE + [...text].slice(0, width).join(''));
    this.#drawn = true;
  };

  readonly close = (): void => {
    this.#erase();
    clearTimeout(this.#pause);
    for (const restore of this.#restorers) restore();
    process.off('exit', this.close);
    process.stderr.off('resize', this.draw);
  };

  #erase(): void {
    if (this.#drawn) this.#write(ERASE);
    this.#drawn = false;
  }

  #drawLater(): void {
    clearTimeout(this.#pause);
    this.#pause = setTimeout(() => {
      this.#pause = undefined;
      this.draw();
    }, PIPE_MS).unref();
  }

  /** Returns what undoes it. */
  #intercept(stream: NodeJS.WriteStream): () => void {
    const { write } = stream;
    stream.write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
      this.#erase();
      const accepted: boolean = Reflect.apply(write, stream, [chunk, ...rest]);
      if (!stream.isTTY) this.#drawLater();
      else if (chunk.length > 0) this.#midLine = chunk.at(-1) !== (typeof chunk === 'string' ? '\n' : 0x0a);
      this.draw();
      return accepted;
    };
    return () => {
      stream.write = write;
    };
  }
}

let line: Line | undefined;

export const hasStatusLine = (): boolean => Boolean(process.stderr.isTTY) && process.env.TERM !== 'dumb';

export interface Status extends Disposable {
  show(text: string): void;
}

/** A part of the status line on standard error, until it is disposed of. Without a terminal it shows nothing. */
export function status(): Status {
  const key = Symbol();
  let open = hasStatusLine();
  return {
    show(text) {
      if (!open) return;
      line ??= new Line();
      line.parts.set(key, text);
      line.draw();
    },
    [Symbol.dispose]() {
      open = false;
      if (!line?.parts.delete(key)) return;
      if (line.parts.size > 0) return line.draw();
      line.close();
      line = undefined;
    },
  };
}

/**
 * Shows a status for as long as `work` takes. It is for callers with an `import()`, whose ".ts" the compiler does not
 * rewrite in a function that has a `using`.
 */
export async function withStatus<T>(work: (show: Status['show']) => Promise<T>): Promise<T> {
  using part = status();
  return await work(part.show);
}
