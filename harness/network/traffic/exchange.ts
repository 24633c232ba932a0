import { setImmediate } from 'node:timers/promises';
import { clockLibraries } from '../../sandbox/native-libraries.ts';
import type { Sandbox } from '../../sandbox/sandbox.ts';
import { RUN } from '../../support/host/paths.ts';
import { lines, quote } from '../../support/text.ts';
import { type Frame, readFrame, writeFrame } from './frames.ts';

/** Something that left a link of the machine. A tunnel's packets need not be frames. */
export interface Sighting {
  link: string;
  bytes: Buffer;
  frame: Frame | undefined;
}

/** A frame to send out of a link, which is the machine's own if it has no namespace. */
export interface OutgoingFrame {
  netns?: string;
  link: string;
  frame: Frame;
}

/** UDP that a program on the machine sends. */
export interface Datagram {
  to: string;
  from?: string | undefined;
  device?: string | undefined;
  mark?: number | undefined;
  data: Buffer;
}

/** All that was seen in answer. Nothing, if the kernel `refused` to send it or all stayed silent. */
export interface Replies<T> {
  seen: T[];
  /** An errno. */
  refused?: number;
}

interface Pending {
  command: string;
  tries: number;
  sentAt: number;
  replies: Replies<unknown>;
  read(sighting: Sighting): unknown;
  end(error?: unknown): void;
}

/** Silence is believed after so many tries, each of which waits so long with every daemon at rest. */
const [TRIES, PATIENCE_MS] = [3, 250];

/** The kernel does not ask again at once for a neighbour that it sought before there were any hosts. */
const FORGET_SILENCE = '{ ip neighbour flush nud incomplete; :; }';

function frameCommand({ netns, link, frame }: OutgoingFrame): string {
  const path = netns ? `${RUN}/${netns}/ns` : '/proc/self/ns/net';
  return `send_frame ${path} ${quote(link)} ${writeFrame(frame).toString('hex')}`;
}

const datagramCommand = (id: number, { from = '', to, device = '', mark = 0, data }: Datagram) =>
  `send_datagram ${id} ${[from, to, device].map(quote).join(' ')} ${mark} ${data.toString('hex')}`;

/** Sends packets in a sandbox and waits for what comes of them. All that is sent at one time shares its round trips. */
export class Exchange {
  /** Gives the frames with which the hosts on the wires answer one of the machine's. */
  react: (sighting: Sighting) => OutgoingFrame[] = () => [];
  readonly #pending = new Map<number, Pending>();
  #count = 0;
  #isRunning = false;

  /** Or why this sandbox cannot send packets. */
  static async open(sandbox: Sandbox): Promise<Exchange | string> {
    const libraries = await clockLibraries();
    if ('trouble' in libraries) return libraries.trouble;
    const enable = `enable -f ${RUN}/agent.so send_frame send_datagram await_frames && await_frames 0`;
    let answer = await sandbox.channel.ask(enable);
    if (answer.status !== 0 && (await sandbox.channel.ask(`[[ ! -f ${RUN}/agent.so ]]`)).status === 0)
      answer = await sandbox.channel.ask([...libraries.commands(), enable].join(' &&\n'));
    return answer.status === 0
      ? new Exchange(sandbox)
      : `the sandbox cannot open a packet socket ${answer.output}`.trim();
  }

  private constructor(private readonly sandbox: Sandbox) {}

  get hasSent(): boolean {
    return this.#count > 0;
  }

  /** A number that no other packet has. */
  nextId(): number {
    return ++this.#count;
  }

  /** Resolves once `read` makes something of a sighting, with all that it made of those that came along. */
  send<T>(what: OutgoingFrame | Datagram, read: (sighting: Sighting) => T | undefined | false): Promise<Replies<T>> {
    const [id, replies] = [this.nextId(), { seen: [] }];
    const command = 'frame' in what ? frameCommand(what) : datagramCommand(id, what);
    return new Promise((resolve, reject) => {
      const end = (error?: unknown) => {
        this.#pending.delete(id);
        return error ? reject(error) : resolve(replies);
      };
      this.#pending.set(id, { command, tries: 0, sentAt: 0, replies, read, end });
      if (!this.#isRunning) void this.#run();
    });
  }

  async #run(): Promise<void> {
    this.#isRunning = true;
    try {
      let [reactions, quietUntil]: [OutgoingFrame[], number] = [[], 0];
      for (await setImmediate(); this.#pending.size > 0; await setImmediate()) {
        const isOver = ({ tries, sentAt }: Pending) => tries === 0 || quietUntil - sentAt >= PATIENCE_MS;
        const due = [...this.#pending.values()].filter(isOver);
        const again = due.filter((each) => each.tries++ < TRIES);
        const afresh = again.some(({ tries }) => tries > 1) ? [FORGET_SILENCE] : [];
        const sending = [...reactions.map(frameCommand), ...afresh, ...again.map(({ command }) => command)];
        for (const each of due) if (!again.includes(each)) each.end();
        if (sending.length === 0 && due.length > 0) continue;
        const began = performance.now();
        reactions = await this.#round(sending);
        for (const each of again) each.sentAt = performance.now();
        // A round that sent nothing has shown all that there was to see when it began.
        if (sending.length === 0 && reactions.length === 0) quietUntil = began;
      }
    } catch (error) {
      for (const each of this.#pending.values()) each.end(error);
    }
    this.#isRunning = false;
  }

  async #round(sending: string[]): Promise<OutgoingFrame[]> {
    const listening = ['await_frames 10', '{ await_idle 2000; await_frames 0; }'];
    const { output } = await this.sandbox.channel.must('send traffic', sending.length > 0 ? sending : listening);
    const reactions = lines(output).flatMap((line) => {
      const [word, first = '', second = ''] = line.split(' ');
      const refused = word === 'refused' && this.#pending.get(Number(first));
      if (refused) refused.replies.refused = Number(second);
      if (word !== 'frame') return [];
      const bytes = Buffer.from(second, 'hex');
      const sighting = { link: first, bytes, frame: readFrame(bytes) };
      for (const { read, replies } of this.#pending.values()) replies.seen.push(...[read(sighting) || []].flat());
      return this.react(sighting);
    });
    for (const each of this.#pending.values()) if (each.replies.seen.length > 0 || each.replies.refused) each.end();
    return reactions;
  }
}
