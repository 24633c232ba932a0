import { InputError } from '../../support/errors.ts';
import { lookUp } from '../../support/text.ts';
import { type Entry, type Grammar, type Json, printWords, readJson } from '../grammar.ts';
import * as v from '../values.ts';

// The tunnel of a route or a nexthop. An entry has its type as `encap`, and its words as `encap id` and so on.

const byte = v.atMost(255, v.integer);
const labels: v.Value = (text) => text.split('/').map(v.atMost(0xfffff, v.integer)).join('/');
const segments: v.Value = (text) => text.split(',').map(v.address).join(',');

const ipTunnel = (hops: string, traffic: string): Grammar => ({
  words: {
    id: { value: v.integer },
    src: { value: v.address },
    dst: { value: v.address },
    [hops]: { value: byte },
    [traffic]: { value: v.typeOfService },
  },
  flags: ['key', 'csum', 'seq'],
});

const GRAMMARS: Record<string, Grammar> = {
  mpls: { words: { labels: { value: labels, json: 'dst' }, ttl: { value: byte } }, flags: [] },
  ip: ipTunnel('ttl', 'tos'),
  ip6: ipTunnel('hoplimit', 'tc'),
  seg6: {
    words: {
      mode: { value: v.oneOf('a seg6 mode', 'inline encap encap.red l2encap l2encap.red') },
      segs: { value: segments },
      hmac: { value: v.unsigned },
    },
    flags: [],
  },
};

const knownType = v.oneOf('an encapsulation that can be compared', Object.keys(GRAMMARS).join(' '));

const asFields = (type: string, own: Entry): Entry => ({
  encap: type,
  ...Object.fromEntries(Object.entries(own).map(([name, value]) => [`encap ${name}`, value])),
});

/** Rewrites what `ip` prints in a form that it would not read: a decimal `tos`, a list in brackets and its `hmac`. */
function asWritten(type: string, tokens: string[]): string[] {
  const text = tokens
    .join(' ')
    .replace(
      /^(id \d+ src \S+ dst \S+ (?:ttl \d+ tos|hoplimit \d+ tc) )(\d+)(?!\S)/,
      (_, head, bits) => head + v.hex(bits),
    )
    .replace(/^(mode inline segs [^\s[]*:\S*)(?<!,::)(?!\S)/, '$1,::')
    .replace(/^(mode \S+ segs )\d+ \[ (.*?) \]( hmac )?/, (_, head, list, hmac) =>
      [head, list.replaceAll(' ', ','), hmac && `${hmac}0x`].join(''),
    );
  return [...(type === 'mpls' ? ['labels'] : []), ...text.split(' ').filter(Boolean)];
}

/** Takes what follows `encap` out of `rest`. A word that the tunnel has already is the route's own. */
export function readEncap(rest: string[], entry: Entry, lenient?: boolean): void {
  if (entry.encap) throw new InputError('"encap" is given twice');
  const given = rest.shift() ?? '';
  const type = lenient ? given : knownType(given);
  const grammar = lookUp(GRAMMARS, type);
  const own: Entry = {};
  if (grammar) rest.splice(0, rest.length, ...asWritten(type, rest));
  else
    rest.splice(
      0,
      rest.findIndex((token) => /^(via|dev)$/.test(token)),
    );
  for (let name = rest[0]?.toLowerCase(); grammar && name && !own[name]; name = rest[0]?.toLowerCase()) {
    const word = lookUp(grammar.words, name);
    if (word) own[name] = word.value(rest[1] ?? '');
    else if (grammar.flags.includes(name)) own[name] = true;
    else break;
    rest.splice(0, word ? 2 : 1);
  }
  Object.assign(entry, asFields(type, own));
}

/** Older `ip` lists a tunnel's words among the route's, where its `dst` would replace the route's own. */
export const nestEncaps = (json: string): string =>
  json.replace(/"encap":("[^"]*".*?)(?=,"(?:tos":"|(?:gateway|via|dev|flags)":))/g, '"encap":{"encap_type":$1}');

export function encapIn(row: Json): Entry {
  if (!row.encap) return {};
  const { encap_type: type, ...said } = row.encap as Json;
  const grammar = lookUp(GRAMMARS, String(type));
  for (const name of ['tos', 'tc']) if (name in said) said[name] = v.hex(String(said[name]));
  return asFields(String(type), grammar ? readJson(grammar, said) : {});
}

/** The entry with the whole tunnel as the value of `encap`, to be printed. */
export function withEncapText(entry: Entry): Entry {
  const grammar = lookUp(GRAMMARS, String(entry.encap));
  if (!grammar) return entry;
  const own = Object.entries(entry).flatMap(([name, value]) =>
    name.startsWith('encap ') ? [[name.slice(6), value]] : [],
  );
  const text = [entry.encap, ...printWords(grammar, Object.fromEntries(own))].join(' ');
  return { ...entry, encap: text.replace(' labels ', ' ') };
}
