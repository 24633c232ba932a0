import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { folder } from './support.ts';

/** A repository with one commit, and `later` written over its working tree. */
export async function repository(files, later = {}, links = {}) {
  const cwd = folder(files);
  const place = (name) => {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    return join(cwd, name);
  };
  for (const [link, target] of Object.entries(links)) symlinkSync(target, place(link));
  const git = (...words) => execa('git', ['-c', 'user.name=a', '-c', 'user.email=a@example.org', ...words], { cwd });
  for (const words of [['init'], ['add', '.'], ['commit', '-m', 'first']]) await git(...words);
  const write = (changes) => {
    for (const [name, text] of Object.entries(changes)) writeFileSync(place(name), text);
  };
  write(later);
  return { cwd, git, write };
}
