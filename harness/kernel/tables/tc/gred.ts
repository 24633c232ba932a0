import * as v from '../../values.ts';
import * as o from './option.ts';

const QUEUES = 16;

const OF_A_QUEUE: o.Options = {
  prio: { value: v.integer },
  ...o.each('limit min max', o.size),
  ...o.flags('ecn harddrop'),
  ewma: o.detail(o.count),
  probability: o.detail(o.probability),
  Scell_log: o.detail(o.count),
};

const optionsOfQueue = (index: number): [string, o.Option][] => [
  [`vq ${index}`, {}],
  ...Object.entries(OF_A_QUEUE).map(([name, option]): [string, o.Option] => [
    `vq ${index} ${name}`,
    { ...option, label: name },
  ]),
];

const isQueue = (token: string) => /^(vq|dp)$/i.test(token);

/** An option belongs to the `vq` before it. A line that does not set the table up is all about its first `vq`. */
function respell(tokens: string[]): string[] {
  const numbered = (index: number) => `vq ${v.atMost(QUEUES - 1, v.decimal)(tokens[index + 1] ?? '')}`;
  const first = tokens.findIndex(isQueue);
  let queue = first < 0 || tokens.some((token) => /^(setup|vqs|dps)$/i.test(token)) ? undefined : numbered(first);
  return tokens.flatMap((token, index) => {
    if (/^setup$/i.test(token) || isQueue(tokens[index - 1] ?? '')) return [];
    if (isQueue(token)) queue = numbered(index);
    if (!queue) return token;
    const isOption = Object.keys(OF_A_QUEUE).some((name) => name.toLowerCase() === token.toLowerCase());
    return isQueue(token) ? queue : isOption ? `${queue} ${token}` : token;
  });
}

export const gred: o.Kind = {
  options: {
    vqs: { ...o.decimal, aliases: ['dps'] },
    default: { value: (text) => (/^0x/i.test(text) ? v.integer(text) : v.decimal(text)) },
    grio: {},
    limit: o.size,
    ...o.flags('ecn harddrop'),
    ...Object.fromEntries(Array.from({ length: QUEUES }, (_, index) => optionsOfQueue(index)).flat()),
  },
  unseen: 'avpkt burst bandwidth',
  respell,
  tidy: (printed, entry) => (entry.vqs || !/. vq /.test(printed) ? printed : `setup ${printed}`),
};
