import type { Json } from '../../kernel/grammar.ts';
import type { Link } from '../../kernel/links.ts';

const NOISE =
  /index$|netnsid|_timer$|^(bridge|root)_id$|^designated_|^(id|no)$|^ad_(info|aggregator)|^topology|^active_slave|^root_port$|^fdb_n_learned$/;

/** `ip` prints these only where they are set. */
export const SHOWN_IF_SET = ['master', 'ifalias', 'altnames'];

/** A link's attributes, with a port's as `port.NAME`, and without those that count or follow the order of arrival. */
export function steadyAttributes(link: Link): Json {
  const pairs = Object.entries(link).flatMap(([key, value]): [string, unknown][] =>
    key === 'port' && value && typeof value === 'object'
      ? Object.entries(value).map(([own, each]) => [`port.${own}`, each])
      : [[key, value]],
  );
  // Which port of a bond is the active one depends on which came up first.
  const isNoise = ([key, value]: [string, unknown]) =>
    (NOISE.test(key.replace('port.', '')) && key !== 'id') || /^(ACTIVE|BACKUP)$/.test(String(value));
  return Object.fromEntries(pairs.filter((pair) => pair[1] !== undefined && !isNoise(pair)));
}
