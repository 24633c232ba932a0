import { chmodSync, existsSync, linkSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';

/** Gives `path` all of `data` or leaves it as it was. Unless `replace`, an existing file is EEXIST. */
export function writeWhole(path: string, data: string | Buffer, { replace = true, mode = 0o666 } = {}): void {
  const exists = replace && existsSync(path);
  const target = exists ? realpathSync(path) : path;
  const draft = `${target}.${process.pid}.draft`;
  try {
    writeFileSync(draft, data, { flush: true, flag: 'wx', mode });
    if (exists) chmodSync(draft, statSync(target).mode & (mode | 0o111));
    if (replace) renameSync(draft, target);
    else linkSync(draft, target);
  } finally {
    rmSync(draft, { force: true });
  }
}
