import { words } from '../../support/text.ts';
import { type Entry, type Grammar, jsonRows, readJson } from '../grammar.ts';
import type { Link } from '../links.ts';
import { type EntryContext, implied, type Table } from '../table.ts';
import * as v from '../values.ts';
import { headedLines } from './fdb-and-neighbour-lines.ts';

const grammar: Grammar = {
  words: {
    dev: { value: v.linkName, json: 'ifname' },
    dst: { value: v.address },
    vlan: { value: v.vlanId },
    port: { value: v.atMost(0xffff, v.integer) },
    vni: { value: v.unsigned },
    src_vni: { value: v.unsigned },
    via: { value: v.linkName, json: 'viaIf' },
    nhid: { value: v.unsigned },
    'link-netnsid': { value: v.integer, json: 'linkNetNsId' },
    master: { value: v.linkName, bare: true },
  },
  flags: words('self router extern_learn offload sticky locked permanent static stale local temp dynamic'),
};

/** `bridge fdb add` has words that `bridge fdb show` never prints. Its `master` takes no name. */
function compare(name: string, pattern: Entry, entry: Entry, absent: boolean): boolean | undefined {
  // With both words, `bridge fdb add` makes two entries, and neither may be there.
  if (absent && pattern.self && pattern.master && name === (entry.self ? 'master' : 'self')) return true;
  if (name === 'master' && pattern.master === true) return entry.master !== undefined;
  if (name === 'local') return entry.permanent === true;
  if (name === 'temp') return entry.static === true;
  if (name === 'dynamic') return !entry.permanent && !entry.static;
  return undefined;
}

/** The kernel lists a remote's port and VNI only where they differ from the VXLAN's own. */
function complete(entry: Entry, link: Link): Entry {
  if (!entry.dst || link.kind !== 'vxlan') return entry;
  return { ...entry, [implied('port')]: String(link.dstport ?? link.port), [implied('vni')]: String(link.id) };
}

/** Learnt entries, the multicast groups that a link listens to, and a bridge's entries for its own ports. */
function automatic(entry: Entry, { links }: EntryContext): boolean {
  const mac = String(entry.mac);
  if (!entry.permanent && !entry.static) return true;
  if (entry.nhid) return false;
  if (!entry.dst) return /^(33:33|01:00:5e|01:80:c2):/.test(mac) || links.some((link) => link.address === mac);
  const vxlan = links.find((link) => link.ifname === entry.dev);
  return (
    mac === '00:00:00:00:00:00' && ['remote', 'remote6', 'group', 'group6'].some((key) => vxlan?.[key] === entry.dst)
  );
}

export const fdb: Table = {
  noun: 'fdb entry',
  dumps: [{ command: 'bridge fdb show' }],
  read: (output) =>
    jsonRows(output).map((row) => ({
      mac: v.linkAddress(String(row.mac)),
      ...readJson(grammar, { ...row, flags: [row.flags, row.state].flat() }),
    })),
  ...headedLines('mac', v.linkAddress, grammar),
  fallbacks: {},
  strict: [],
  linkFields: ['via'],
  compare,
  complete,
  automatic,
};
