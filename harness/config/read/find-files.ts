import { existsSync, lstatSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { NETWORK_FOLDER } from '../../kernel/networkd/paths.ts';
import { type ConfigFile, FileReader } from '../../scenario/files.ts';
import { isScenarioFile } from '../../scenario/find.ts';
import { unitTypeOf } from '../../scenario/systemd-files.ts';
import { UNIT } from '../../scenario/wait-online-unit.ts';
import { InputError } from '../../support/errors.ts';
import { isYaml } from './extracted-file.ts';

const UNDER_A_ROOT = ['etc', 'run', 'usr/lib', 'lib'].flatMap((top) =>
  [
    'network',
    'networkd.conf',
    'networkd.conf.d',
    ...(top.endsWith('lib') ? [] : [`system/${UNIT}`, `system/${UNIT}.d`]),
  ].map((name) => `/${top}/systemd/${name}`),
);

/** networkd's files and a renderer's inputs in what a path names. */
export function findConfigFiles(path: string): { files: [string, ConfigFile][]; inputs: string[] } {
  if (!lstatSync(path, { throwIfNoEntry: false })) throw new InputError(`${path}: no such file or folder`);
  const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory();
  const reader = new FileReader(isFolder ? path : dirname(path));
  const yamlIn = (folder: string) =>
    existsSync(folder)
      ? readdirSync(folder)
          .sort()
          .filter(isYaml)
          .map((name) => join(folder, name))
      : [];
  if (!isFolder) {
    const [name, parent] = [basename(path), basename(dirname(resolve(path)))];
    if (name === 'networkd.conf') return { files: reader.tree(path, `/etc/systemd/${name}`), inputs: [] };
    const target = [`${NETWORK_FOLDER}/${name}`, `${NETWORK_FOLDER}/${parent}/${name}`].find(unitTypeOf);
    if (!target && /\.(network|netdev|link|conf)$/i.test(name)) {
      throw new InputError(
        `networkd would not read ${path}: endings are in lower case, and a drop-in belongs in a folder named FILE.d`,
      );
    }
    return target ? { files: reader.tree(path, target), inputs: [] } : { files: [], inputs: [path] };
  }
  const rooted = UNDER_A_ROOT.filter((part) => existsSync(join(path, part))).flatMap((part) =>
    reader.tree(join(path, part), part),
  );
  const inNetplan = yamlIn(join(path, 'etc/netplan'));
  const netplan = inNetplan.filter((file) => file.endsWith('.yaml'));
  // These are on the machine, and netplan never reads them.
  const unread = inNetplan
    .filter((file) => file.endsWith('.yml'))
    .flatMap((file) => reader.tree(file, `/etc/netplan/${basename(file)}`));
  rooted.push(...unread);
  const isUnit = (name: string) => /\.(network|netdev|link)(\.d)?$/.test(name);
  const plain =
    rooted.length + netplan.length === 0 && readdirSync(path).some(isUnit) ? reader.tree(path, NETWORK_FOLDER) : [];
  const inputs =
    rooted.length + plain.length + netplan.length > 0 ? netplan : yamlIn(path).filter((file) => !isScenarioFile(file));
  if (rooted.length + plain.length + inputs.length === 0)
    throw new InputError(`${path} holds no .network, .netdev, .link or netplan file`);
  for (const input of inputs) reader.read(input);
  return { files: [...rooted, ...plain], inputs };
}
