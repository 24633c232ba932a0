import type { YamlFile } from '../../support/yaml/yaml-file.ts';
import type { Check } from './check.ts';

/** What these find depends on the packets that earlier probes sent, or they send some themselves. */
const ORDERED = ['wireguard', 'resolves'];

/** A block with such a key is probed as it is written. Any other keeps the schema's order, which it may rely on. */
export function inWrittenOrder(checks: Check[], source: YamlFile): Check[] {
  if (!checks.some(({ key }) => ORDERED.includes(key))) return checks;
  const offset = ({ block, path }: Check, depth: number) => source.find(path.slice(0, block.length + depth)).offset;
  return checks.toSorted((a, b) => offset(a, 1) - offset(b, 1) || (a.absent ? offset(a, 2) - offset(b, 2) : 0));
}
