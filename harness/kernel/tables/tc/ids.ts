import { InputError } from '../../../support/errors.ts';
import type { Value } from '../../values.ts';

/** Both halves of `1:10` are hexadecimal, and one that is 0 is not printed. A number alone is the whole id. */
export const classId: Value = (text) => {
  const half = '(?:0x)?0*([\\da-f]{0,4})';
  const parts = new RegExp(text.includes(':') ? `^${half}:${half}$` : '^(?:0x)?0*([\\da-f]{0,4}?)([\\da-f]{1,4})$');
  const [, major, minor] = parts.exec(text.toLowerCase()) ?? [];
  const id = `${major}:${minor?.replace(/^0+/, '')}`;
  if (major === undefined || id === ':') throw new InputError(`"${text}" is not an id such as 1:10`);
  return id;
};

export const handle: Value = (text) => {
  const [, major] = /^(?:0x)?0*([\da-f]{1,4})(?::0*)?$/.exec(text.toLowerCase()) ?? [];
  if (major === undefined) throw new InputError(`"${text}" is not a handle such as 1:`);
  return `${major}:`;
};

/** The handle of the qdisc that an id is in, or `:` if the id does not say. */
export const majorOf = (id: string): string => id.replace(/:.*/, ':');
