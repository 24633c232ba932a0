import { cpSync, existsSync, lstatSync, mkdirSync, readlinkSync, realpathSync, rmSync, statSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { execa } from 'execa';
import { isScenarioFile } from '../../scenario/find.ts';
import { InputError, MachineError } from '../../support/errors.ts';
import { isWithin } from '../../support/host/paths.ts';
import { scratch } from '../../support/host/temporary-folders.ts';
import { LIMITS } from '../../support/limits.ts';
import { lastLines } from '../../support/text.ts';

async function git(cwd: string, words: string[], more: { env?: Record<string, string>; input?: string } = {}) {
  const result = await execa('git', ['--literal-pathspecs', ...words], { cwd, reject: false, input: '', ...more });
  if (result.code === 'ENOENT') throw new MachineError('--base needs git, which is not installed');
  if (result.failed) throw new InputError(`--base: git says: ${lastLines(result.stderr, 3) || result.shortMessage}`);
  return result.stdout;
}

/** The paths of a repository as they were at a revision, in a temporary folder. The working tree and its index are left alone. */
export class Base implements AsyncDisposable {
  readonly #scratch = scratch('base');
  /** By the top of each repository: the folder that stands for it. */
  readonly #trees = new Map<string, string>();

  constructor(readonly revision: string) {}

  async #treeOf(top: string): Promise<string> {
    const known = this.#trees.get(top);
    if (known) return known;
    const tree = join(realpathSync(this.#scratch.path), String(this.#trees.size));
    const named = ['rev-parse', '--quiet', '--verify', '--end-of-options', `${this.revision}^{tree}`];
    const id = await git(top, named).catch(() =>
      Promise.reject(
        new InputError(`--base: ${top} has no revision "${this.revision}"; a shallow clone must fetch it`),
      ),
    );
    mkdirSync(tree);
    await git(top, ['read-tree', id], { env: { GIT_INDEX_FILE: `${tree}.index` } });
    this.#trees.set(top, tree);
    return tree;
  }

  /** A link that leads out of `whole` to another part of the repository becomes a copy of that. */
  async #checkOut(top: string, path: string, whole: string, depth = 0): Promise<void> {
    const tree = await this.#treeOf(top);
    const env = { GIT_INDEX_FILE: `${tree}.index` };
    const names = (await git(top, ['ls-files', '-z', '--', path || '.'], { env })).split('\0').filter(Boolean);
    await git(top, ['checkout-index', '--force', '-z', '--stdin', `--prefix=${tree}/`], {
      env,
      input: names.join('\0'),
    });
    for (const link of names
      .map((name) => join(tree, name))
      .filter((each) => lstatSync(each, { throwIfNoEntry: false })?.isSymbolicLink())) {
      const target = resolve(dirname(link), readlinkSync(link));
      if (!isWithin(tree, target) || isWithin(target, link) || (link !== whole && isWithin(whole, target))) continue;
      if (depth > LIMITS.nesting) throw new InputError(`--base: the links at ${relative(tree, link)} lead in a circle`);
      await this.#checkOut(top, relative(tree, target), target, depth + 1);
      if (!existsSync(target)) continue;
      rmSync(link);
      cpSync(target, link, { recursive: true, verbatimSymlinks: true });
    }
  }

  /** Where a path of the working tree stands as it was, or undefined if the revision does not have it. */
  async find(path: string): Promise<string | undefined> {
    if (!existsSync(path)) throw new InputError(`${path}: no such file or folder`);
    const isFolder = statSync(path).isDirectory();
    const real = isFolder ? realpathSync(path) : join(realpathSync(dirname(path)), basename(path));
    const top = await git(isFolder ? real : dirname(real), ['rev-parse', '--show-toplevel']);
    const [tree, own] = [await this.#treeOf(top), relative(top, real)];
    // A scenario may name the files beside it.
    const wanted = isScenarioFile(path) ? relative(top, dirname(real)) : own;
    await this.#checkOut(top, wanted, join(tree, wanted));
    return existsSync(join(tree, own)) ? join(tree, own) : undefined;
  }

  /** Data in which each of those paths is written as git would take it, such as `main:network/10-eth0.network`. */
  relabel<Data>(data: Data): Data {
    const escaped = (text: string) => JSON.stringify(text).slice(1, -1);
    let text = JSON.stringify(data);
    for (const tree of [...this.#trees.values()].reverse())
      text = text.replaceAll(
        new RegExp(`${escaped(tree).replace(/[^\w/]/g, '\\$&')}/?`, 'g'),
        () => `${escaped(this.revision)}:`,
      );
    return JSON.parse(text);
  }

  [Symbol.asyncDispose](): PromiseLike<void> {
    return this.#scratch[Symbol.asyncDispose]();
  }
}
