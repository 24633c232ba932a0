import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { DEVICE_TYPES } from '../../config/describe/input/version-2-scope.ts';
import { isUserData, isYaml, netplanPathOf, targetOf } from '../../config/read/extracted-file.ts';
import { decode, readBytes } from '../../scenario/encoding.ts';
import { isScenarioFile } from '../../scenario/find.ts';
import { formatOf, isScenarioData } from '../../scenario/formats.ts';
import { tryInput } from '../../scenario/render-input.ts';
import { InputError } from '../../support/errors.ts';
import { didYouMean } from '../../support/text.ts';

const hasDevices = (data: unknown): boolean =>
  Object.entries(Object(data)).some(([key, value]) => DEVICE_TYPES.includes(key) && !Array.isArray(value));

const isNetworkConfig = (data: unknown): boolean =>
  (Number(Object(data).version) === 2 && hasDevices(data)) ||
  Boolean(Object(data).ethernets) ||
  (formatOf(data) === 'version 1' && Array.isArray(Object(data).config)) ||
  formatOf(data) === 'openstack';

/** What cannot be read is empty. */
export function readLoose(path: string) {
  try {
    const { text } = decode(readBytes(path), path);
    return { text, data: Object(tryInput(text, { file: path, line: 1 })?.data) };
  } catch (error) {
    if (error instanceof InputError) return { text: '', data: {} };
    throw error;
  }
}

/** A repository has YAML for many programs, and some of it has a key `network`. One with a slip in it must still count. */
function holdsInput(path: string): boolean {
  if (isUserData(path) || basename(path).startsWith('network-config')) return true;
  const { text, data } = readLoose(path);
  if (isScenarioData(data)) return false;
  const below = Object.keys(data).flatMap((key) => (didYouMean(key, ['network']) ? [data[key]] : []));
  const isBroken =
    Object.keys(data).length === 0 && /^(network:[\s\S]*^\s+(version|ethernets)|write_files):/m.test(text);
  const isWrapped = data.network?.version === 2 || hasDevices(data.network);
  return isBroken || isWrapped || Boolean(data.write_files) || [data, ...below].some(isNetworkConfig);
}

/** Whether a file may be a part of a machine's configuration. Of one that is gone, only the name tells. */
export function mayConfigure(path: string): boolean {
  if (targetOf(path) ?? netplanPathOf(path)) return true;
  if (isScenarioFile(path) || basename(path).startsWith('.')) return false;
  if (isYaml(path) || isUserData(path)) return !existsSync(path) || holdsInput(path);
  return /\.(conf|rules|network|netdev|link)$/i.test(path);
}
