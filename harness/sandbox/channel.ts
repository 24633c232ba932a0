import { randomBytes } from 'node:crypto';
import type { Readable, Writable } from 'node:stream';
import { MachineError } from '../support/errors.ts';
import { withDeadline } from '../support/host/processes.ts';
import { lastLines } from '../support/text.ts';

export interface Answer {
  status: number;
  /** What was printed before the first section, standard error included. */
  output: string;
  sections: Map<string, string>;
}

export interface Request {
  timeoutMs?: number | undefined;
  /** Bytes for the script to read from `$INPUT`. It must read them all. */
  input?: Buffer | undefined;
  /** Takes the output as it comes, instead of the answer. */
  relay?(data: Buffer): void;
}

const DEFAULT_TIMEOUT_MS = 120_000;
const MOST_BYTES = 256 * 1024 * 1024;

export class NoAnswer extends MachineError {}

/** Runs bash in a sandbox, one request at a time, over a single pair of streams. */
export class Channel {
  readonly #nonce = `netproof${randomBytes(8).toString('hex')}`;
  readonly #ending = new RegExp(`\n${this.#nonce} (\\d+)\n$`);
  #queue: Promise<unknown> = Promise.resolve();
  #listener: ((data: Buffer) => void) | undefined;
  #fail: ((error: Error) => void) | undefined;
  #broken: Error | undefined;
  #unanswered = 0;
  /** Resolves once the last request has been written. */
  sent: Promise<unknown> = Promise.resolve();

  /** `lastWords` tells what the sandbox said outside the channel, for when it dies or hangs. */
  constructor(
    readonly input: Writable,
    output: Readable,
    readonly lastWords: () => Promise<string> | string,
  ) {
    if (input.listenerCount('error') === 0) input.on('error', () => undefined);
    output.on('error', () => undefined);
    output.on('data', (data: Buffer) => this.#listener?.(data));
    output.on('close', () => void this.#break(MachineError, 'the sandbox ended'));
    input.write(`${this.#nonce}\n`);
  }

  async #break(Kind: typeof MachineError, why: string): Promise<void> {
    if (this.#broken) return;
    const said = lastLines(await this.lastWords(), 25);
    this.#broken ??= new Kind(said ? `${why}. Its last words:\n${said}` : why);
    this.#fail?.(this.#broken);
  }

  #parse(text: string, status: number): Answer {
    const [output = '', ...parts] = text.split(`\n${this.#nonce}:`);
    const split = (part: string) => [part.slice(0, part.indexOf('\n')), part.slice(part.indexOf('\n') + 1)] as const;
    return { status, output, sections: new Map(parts.map(split)) };
  }

  #exchange(script: string, { input, relay }: Request): Promise<Answer> {
    return new Promise((resolve, reject) => {
      if (this.#broken) return reject(this.#broken);
      const chunks: Buffer[] = [];
      let [tail, size] = ['', 0];
      this.#fail = reject;
      this.#listener = (data) => {
        tail = (tail + data.subarray(-64).toString('latin1')).slice(-64);
        const [ending, status] = this.#ending.exec(tail) ?? [];
        size += data.length;
        if (relay) relay(ending ? data.subarray(0, Math.max(0, data.length - ending.length)) : data);
        else if (size > MOST_BYTES) void this.#break(MachineError, 'the sandbox said too much');
        else chunks.push(data);
        if (ending) resolve(this.#parse(Buffer.concat(chunks).subarray(0, -ending.length).toString(), Number(status)));
      };
      this.input.write(`${Buffer.byteLength(script)}\n${script}`);
      if (input) this.input.write(input);
    });
  }

  /** A request that times out leaves the channel broken: its answer could still come, and be taken for the next. */
  ask(script: string, request: Request = {}): Promise<Answer> {
    const answer = this.#queue.then(async () => {
      const ms = request.timeoutMs ?? DEFAULT_TIMEOUT_MS;
      const late = new Error();
      const exchange = this.#exchange(script, request);
      if (ms === Number.POSITIVE_INFINITY) return exchange;
      return withDeadline(exchange, ms, () => late).catch(async (error) => {
        if (error === late) await this.#break(NoAnswer, `the sandbox did not answer for ${Math.round(ms / 1000)} s`);
        return exchange;
      });
    });
    this.sent = this.#queue.then(() => undefined);
    this.#unanswered++;
    const done = () => this.#unanswered--;
    this.#queue = answer.then(done, done);
    return answer;
  }

  /** Tells the agent to end, where its input cannot be closed. False if it is not there to listen. */
  leave(): boolean {
    if (this.#broken || this.#unanswered > 0) return false;
    this.#broken = new MachineError('the sandbox ended');
    this.input.write('4\nexit');
    return true;
  }

  /** Runs commands that must all succeed. `what` completes "cannot ...". */
  async must(what: string, commands: string[], request?: Request): Promise<Answer> {
    const answer = await this.ask(commands.join(' &&\n') || ':', request);
    if (answer.status === 0) return answer;
    throw new MachineError(`cannot ${what}: ${lastLines([answer.output, ...answer.sections.values()].join('\n'), 10)}`);
  }
}
