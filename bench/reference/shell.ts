import { spawn } from 'node:child_process';
import type { CommandResult } from '../../harness/scenario/expect/check.ts';

export const quote = (text: string): string => `'${text.replaceAll("'", `'\\''`)}'`;

/** The scenario asks for something that the reference cannot do. */
export class Unsupported extends Error {}

const GREETING = 'the shell is there\n';

/**
 * Process 1 of a machine that has not booted yet. It leaves a root shell on its standard streams, which outlives the
 * boot, and becomes the image's init when that shell says so. The machine goes off when the shell's input ends.
 */
export const FIRST_PROCESS = `export PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin
umask 022
mount -t tmpfs -o mode=755 tmpfs /run && mkdir -p /run/reference && mkfifo /run/reference/boot || exit
(printf ${quote(GREETING)}; bash; kill -RTMIN+14 1; : >/run/reference/boot) <&0 &
read -r _ </run/reference/boot || exit
exec /lib/systemd/systemd </dev/null &>/dev/null`;

const PATIENCE_MS = 600_000;

/** The root shell of a machine, which a program on this computer runs. */
export class Shell implements AsyncDisposable {
  readonly #child;
  readonly #ended: Promise<unknown>;
  #output = '';
  #errors = '';
  #requests = 0;
  #heard = () => {};

  constructor(
    command: string[],
    readonly switchOff: 'by itself' | 'by a signal',
  ) {
    const dying = switchOff === 'by a signal' ? ['--pdeathsig', 'KILL'] : [];
    this.#child = spawn('setpriv', [...dying, ...command]);
    this.#ended = new Promise((ended) => this.#child.on('close', ended).on('error', ended));
    this.#child.stdin.on('error', () => {});
    this.#child.stdout.setEncoding('utf8').on('data', (text) => {
      this.#output += text;
      this.#heard();
    });
    this.#child.stderr.on('data', (text) => {
      this.#errors = (this.#errors + text).slice(-2000);
    });
  }

  #readUpTo(mark: string): Promise<string> {
    return new Promise((resolve, reject) => {
      const fail = (why: string) => {
        clearTimeout(timer);
        reject(new Error(`the reference machine ${why}: ${this.#errors.trim()}`));
      };
      const timer = setTimeout(fail, PATIENCE_MS, 'does not answer');
      this.#ended.then(() => fail('went off'));
      this.#heard = () => {
        const at = this.#output.indexOf(mark);
        if (at < 0) return;
        clearTimeout(timer);
        resolve(this.#output.slice(0, at));
        this.#output = this.#output.slice(at + mark.length);
        this.#heard = () => {};
      };
      this.#heard();
    });
  }

  async greeted(): Promise<void> {
    await this.#readUpTo(GREETING);
  }

  /** Each request has files of its own, since it may leave a process behind that still writes to them. */
  async run(script: string): Promise<CommandResult> {
    const file = `/run/reference/${this.#requests++}`;
    this.#child.stdin.write(
      `eval ${quote(script)} </dev/null >${file}.out 2>${file}.err; status=$?
      printf '%s\\0' $status "$(<${file}.out)" "$(<${file}.err)"; printf '.\\0\\0\\0\\0'\n`,
    );
    const [status, stdout = '', stderr = ''] = (await this.#readUpTo('.\0\0\0\0')).split('\0');
    return { status: Number(status), stdout, stderr };
  }

  /** Runs lines that must all succeed. */
  async must(...lines: string[]): Promise<string> {
    const { status, stdout, stderr } = await this.run(`(set -e\n:\n${lines.join('\n')}\n)`);
    if (status !== 0) throw new Error(`a command of the reference failed with ${status}: ${stderr || stdout}`);
    return stdout;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#child.stdin.end();
    const timer = setTimeout(() => this.#child.kill('SIGKILL'), this.switchOff === 'by a signal' ? 0 : 60_000);
    await this.#ended;
    clearTimeout(timer);
  }
}
