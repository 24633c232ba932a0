import { lines, words } from '../../support/text.ts';

/** The command that lists them, given grep's further arguments. Keys are left unread: they are secret, and drawn. */
export const listSysctls = (where: string): string => `grep -rs --exclude=stable_secret --exclude='*_key' '' ${where}`;

export function readSysctls(output: string): Record<string, string> {
  const values: Record<string, string> = {};
  for (const line of lines(output)) {
    const [, path, value = ''] = /^\/proc\/sys\/([^:]+):(.*)$/.exec(line) ?? [];
    const name = path?.replaceAll('/', '.');
    if (name) values[name] = words(`${values[name] ?? ''} ${value}`).join(' ');
  }
  return values;
}
