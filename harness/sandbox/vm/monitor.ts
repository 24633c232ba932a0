import { createInterface } from 'node:readline';
import type { Duplex } from 'node:stream';
import { MachineError } from '../../support/errors.ts';

interface Message {
  return?: unknown;
  error?: { desc: string };
  event?: string;
  data?: { status?: string };
}

/** QEMU's machine protocol. It answers commands in the order that they were sent. */
export class Monitor {
  readonly #waiting: ((message: Message) => void)[] = [];
  #migrated: ((message: Message) => void) | undefined;
  #closed = false;

  constructor(
    readonly socket: Duplex,
    readonly lastWords: () => Promise<string>,
  ) {
    socket.on('error', () => undefined);
    const reader = createInterface(socket).on('error', () => undefined);
    reader.on('line', (line) => {
      const message: Message = JSON.parse(line);
      if ('return' in message || message.error) this.#waiting.shift()?.(message);
      if (message.event === 'MIGRATION' && /completed|failed/.test(message.data?.status ?? ''))
        this.#migrated?.(message);
    });
    socket.on('close', () => {
      this.#closed = true;
      for (const settle of [...this.#waiting.splice(0), this.#migrated]) settle?.({ error: { desc: 'it ended' } });
    });
  }

  async #check(command: string, { error, data }: Message): Promise<void> {
    if (!error && data?.status !== 'failed') return;
    throw new MachineError(`QEMU failed at ${command}: ${error?.desc ?? ''}\n${await this.lastWords()}`.trim());
  }

  async send(execute: string, parameters: object = {}): Promise<void> {
    if (this.#closed) return this.#check(execute, { error: { desc: 'it ended' } });
    const reply = new Promise<Message>((resolve) => this.#waiting.push(resolve));
    this.socket.write(`${JSON.stringify({ execute, arguments: parameters })}\n`);
    await this.#check(execute, await reply);
  }

  /** Saves or restores all but the memory, which is a file that each VM maps for itself. */
  async migrate(command: 'migrate' | 'migrate-incoming', uri: string): Promise<void> {
    const capabilities = ['x-ignore-shared', 'events'].map((capability) => ({ capability, state: true }));
    await this.send('migrate-set-capabilities', { capabilities });
    const done = new Promise<Message>((resolve) => {
      this.#migrated = resolve;
    });
    await this.send(command, { uri });
    await this.#check(command, await done);
  }
}
