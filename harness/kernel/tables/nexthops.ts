import { words } from '../../support/text.ts';
import {
  type Entry,
  type Grammar,
  type Json,
  jsonRows,
  printWords,
  readJson,
  readWords,
  tokenize,
} from '../grammar.ts';
import { implied, type Table } from '../table.ts';
import * as v from '../values.ts';
import { encapIn, nestEncaps, readEncap, withEncapText } from './route-encap.ts';

/** Members as `1/2,10`: ids with a weight after a comma, where it is not 1. */
const group: v.Value = (text) =>
  text
    .split('/')
    .map((member) => member.split(/,(.*)/s, 2).map(v.unsigned).join(',').replace(/,1$/, ''))
    .sort()
    .join('/');

/** Whole seconds are read as any number is, and `ip` may print a fraction. */
const seconds: v.Value = (text) => (/^\d+\.\d+$/.test(text) ? String(Number(text)) : v.unsigned(text));

const grammar: Grammar = {
  words: {
    id: { value: v.unsigned },
    group: { value: group },
    type: { value: v.oneOf("a group's type", 'mpath resilient') },
    buckets: { value: v.unsigned },
    idle_timer: { value: seconds },
    unbalanced_timer: { value: seconds },
    unbalanced_time: { value: seconds },
    encap: { value: v.anyWord },
    via: { value: v.address, json: 'gateway' },
    dev: { value: v.linkName },
    scope: { value: v.scope },
    proto: { value: v.protocol, json: 'protocol', aliases: ['protocol'] },
  },
  flags: words('blackhole onlink dead linkdown offload trap unresolved fdb'),
};

const members = (row: Json) =>
  (row.group as Json[] | undefined)?.map(({ id, weight = 1 }) => `${id},${weight}`).join('/');

function fromJson(row: Json): Entry {
  const said = { ...row, ...(row.resilient_args as Json), group: members(row), encap: undefined };
  return { ...readJson(grammar, said), ...encapIn(row), ...(said.group && { [implied('type')]: 'mpath' }) };
}

function parse(line: string, lenient?: boolean): Entry {
  const special = (token: string, rest: string[], entry: Entry) => {
    const key = token.toLowerCase();
    if (key === 'via' && rest[0]?.toLowerCase() === v.familyOf(rest[1] ?? '')) rest.shift();
    if (key === 'encap') readEncap(rest, entry, lenient);
    return key === 'encap';
  };
  return readWords(grammar, tokenize(line), {}, { lenient, special });
}

export const nexthops: Table = {
  noun: 'nexthop',
  dumps: [{ command: 'ip nexthop show' }],
  read: (output) => jsonRows(nestEncaps(output)).map(fromJson),
  parse,
  print: (entry) => printWords(grammar, withEncapText(entry)).join(' '),
  key: 'id',
  fallbacks: { scope: 'global', proto: 'unspec' },
  strict: ['via', 'group', 'blackhole'],
  automatic: () => false,
};
