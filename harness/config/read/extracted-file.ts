import { posix } from 'node:path';
import { NETWORK_FOLDER } from '../../kernel/networkd/paths.ts';
import { type ConfigFile, sandboxPath } from '../../scenario/files.ts';
import { unitTypeOf } from '../../scenario/systemd-files.ts';
import { isForWaitOnline } from '../../scenario/wait-online-unit.ts';
import type { Place } from '../../support/errors.ts';

/** One file out of a pasted text, an archive or user-data, or a file of its own. */
export interface ExtractedFile extends ConfigFile {
  /** The path that it goes by, if it has one. */
  name?: string | undefined;
  origin: Place;
}

export const isYaml = (path: string): boolean => /\.(ya?ml|cfg|json)$|^network-config/i.test(posix.basename(path));

/** The part of a path that says where on a machine networkd or netplan finds the file. */
export const rootedPart = (name: string): string | undefined =>
  /\/(etc|run|usr\/local\/lib|usr\/lib|lib)\/(systemd\/network(d\.conf(\.d\/[^/]+)?|\/.+)|netplan\/[^/]+\.ya?ml)$/.exec(
    `/${name}`,
  )?.[0];

/** Where a file of this name stands in the sandbox, if networkd reads it. */
export function targetOf(name: string): string | undefined {
  const [unit = ''] = /\/(etc|run)\/systemd\/system\/.+/.exec(`/${name}`) ?? [];
  if (isForWaitOnline(unit)) return unit;
  const rooted = rootedPart(name);
  if (rooted) return unitTypeOf(rooted) || rooted.includes('/networkd.conf') ? sandboxPath(rooted) : undefined;
  const [base, parent] = [posix.basename(name), posix.basename(posix.dirname(name))];
  if (base === 'networkd.conf') return `/etc/systemd/${base}`;
  if (parent === 'networkd.conf.d') return sandboxPath(`/etc/systemd/${parent}/${base}`);
  if (/\.(network|netdev|link)$/.test(base)) return sandboxPath(base);
  return unitTypeOf(`${NETWORK_FOLDER}/${parent}/${base}`) && sandboxPath(`${parent}/${base}`);
}
