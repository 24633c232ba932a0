import { words } from '../../../support/text.ts';
import { between } from '../attribute-values.ts';
import type { Device, LinksOf } from './device.ts';
import type { Value } from './value.ts';

const SETTINGS = [
  { keys: ['path-cost', 'bridge_pathcost'], attribute: 'cost', convert: between(1, 65535) },
  { keys: ['port-priority', 'bridge_portprio'], attribute: 'priority', convert: between(0, 63) },
];

/** Version 2 maps each port to its number, and version 1 lists them as `PORT NUMBER`. */
const pairsOf = (parameters: Value, key: string): [Value, string[]][] => [
  ...[...(parameters.get(key)?.keys ?? [])].map(([id, value]): [Value, string[]] => [value, [id, value.read() ?? '']]),
  ...parameters.list(key).map((item): [Value, string[]] => [item, words(item.read() ?? '')]),
];

/** Declares what a bridge's parameters say of each of its ports. */
export function declareBridgePorts({ entry, collector }: Device, parameters: Value, linksOf: LinksOf): void {
  const ports = ['interfaces', 'bridge_interfaces'].flatMap((key) => entry.list(key)).map(({ scalar }) => scalar);
  for (const { keys, attribute, convert } of SETTINGS)
    for (const [value, [id = '', text = '']] of keys.flatMap((key) => pairsOf(parameters, key))) {
      const [links, wanted] = [ports.includes(id) ? linksOf(id) : [], convert(text)];
      if (links.length === 0) value.skip('it names no port that is checked');
      else if (wanted === undefined) value.skip('its value cannot be compared');
      else
        for (const link of links)
          collector.declare(value.place, { links: { [link]: { port: { [attribute]: wanted } } } });
    }
}
