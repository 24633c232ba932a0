import type { Place } from '../support/errors.ts';
import { parsed } from '../support/yaml/schema-fields.ts';

/** The account, and the group, that networkd runs as. */
export const NETWORKD_ACCOUNT = 'systemd-network';

/** Each part is a name or a numeric id. */
export interface Owner {
  user: string;
  group: string;
  /** Where a scenario gives it. */
  place?: Place | undefined;
}

export const ROOT: Owner = { user: 'root', group: 'root' };

export interface Permissions {
  mode: number;
  owner: Owner;
}

export const modeText = (mode: number): string => mode.toString(8).padStart(4, '0');

export const ownerText = ({ user, group }: Owner): string => `${user}:${group}`;

export const isNumericId = (name: string): boolean => /^\d+$/.test(name);

/** Always octal, as for chmod: YAML hands us `0600` as text and `644` as a number. */
export const modeSchema = parsed((value) => {
  const digits = /^(?:0o|0)?([0-7]{3,4})$/.exec(value)?.[1];
  if (!digits) throw new Error(`"${value}" is not a mode: give three or four octal digits, such as "0640"`);
  return Number.parseInt(digits, 8);
});

/** A container without root has no ids above this. */
const HIGHEST_ID = 65534;

function readAccount(name: string): string {
  if (!isNumericId(name)) return name;
  if (Number(name) > HIGHEST_ID) throw new Error(`the id ${name} is over the limit of ${HIGHEST_ID}`);
  return Number(name) === 0 ? 'root' : String(Number(name));
}

export const ownerSchema = parsed((value): Owner => {
  const [, user, group = 'root'] = /^(\w[\w-]{0,31})(?::(\w[\w-]{0,31}))?$/.exec(value) ?? [];
  if (!user) throw new Error(`"${value}" is not an owner: give USER or USER:GROUP, such as root:${NETWORKD_ACCOUNT}`);
  return { user: readAccount(user), group: readAccount(group) };
});
