import type { Permissions } from '../../scenario/modes-and-owners.ts';

/** Prints the mode and owner of all that is below the working folder. A link counts as what it leads to. */
export const LIST_PERMISSIONS = "find -L . -mindepth 1 -printf '%m %u %g /%P\\0' 2>/dev/null";

/** Reads that list. The paths are absolute, with the working folder for their root. */
export function readPermissions(list: string): [path: string, Permissions][] {
  return list.split('\0').flatMap((entry): [string, Permissions][] => {
    const [, mode, user, group, path] = /^([0-7]+) (\S+) (\S+) (\/.*)$/s.exec(entry) ?? [];
    return mode && user && group && path ? [[path, { mode: Number.parseInt(mode, 8), owner: { user, group } }]] : [];
  });
}
