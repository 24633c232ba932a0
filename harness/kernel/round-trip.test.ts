import fc from 'fast-check';
import { expect, test } from 'vitest';
import { matches } from './table.ts';
import { tables } from './tables/registry.ts';
import * as v from './values.ts';

const some = (required, optional) =>
  fc.record({ ...required, ...optional }, { requiredKeys: Object.keys(required), noNullPrototype: true });
const either = (make) => fc.constantFrom('inet', 'inet6').chain(make);
const on = fc.constant(true);
const number = (min, max) => fc.integer({ min, max }).map(String);
const link = fc.constantFrom('eth0', 'br-1', 'vl.30', 'dev', 'Uplink');
const mac = fc
  .uint8Array({ minLength: 6, maxLength: 6 })
  .map((bytes) => Buffer.from(bytes).toString('hex').match(/../g).join(':'));
const host = (family) => (family === 'inet' ? fc.ipV4() : fc.ipV6()).filter(v.isAddress).map(v.address);
const length = (family) => number(1, family === 'inet' ? 32 : 128);
const prefix = (family) =>
  fc.tuple(host(family), length(family)).map(([address, bits]) => v.shortPrefix(v.networkOf(`${address}/${bits}`)));

const ENTRIES = {
  routes: either((family) =>
    some(
      { family: fc.constant(family), dst: fc.oneof(fc.constant('default'), prefix(family)) },
      {
        type: fc.constantFrom('blackhole', 'local', 'throw'),
        via: host(family),
        dev: link,
        table: number(1, 252),
        proto: fc.constantFrom('static', 'dhcp', '77'),
        scope: fc.constantFrom('link', 'host'),
        src: host(family),
        metric: number(0, 2 ** 31 - 1),
        mtu: number(68, 65535),
        onlink: on,
        nexthops: fc.array(some({ via: host(family) }, { dev: link, weight: number(1, 256) }), {
          minLength: 1,
          maxLength: 4,
        }),
      },
    ),
  ),
  addresses: either((family) =>
    some(
      { family: fc.constant(family), address: host(family), prefixlen: length(family) },
      {
        peer: host(family),
        dev: link,
        scope: fc.constant('link'),
        valid_lft: fc.constantFrom('forever', '90sec'),
        dynamic: on,
      },
    ),
  ),
  rules: either((family) =>
    some(
      { family: fc.constant(family), priority: number(0, 40000) },
      {
        not: on,
        from: prefix(family),
        to: prefix(family),
        iif: link,
        fwmark: fc.constantFrom('0x7', '0x10/0xff'),
        dport: fc.constantFrom('53', '1-9'),
        lookup: number(1, 252),
      },
    ),
  ),
  neighbours: either((family) =>
    some({ address: host(family) }, { dev: link, lladdr: mac, permanent: on, router: on }),
  ),
  nexthops: either((family) =>
    some({ id: number(1, 9999) }, { via: host(family), dev: link, group: fc.constant('1,3/2'), blackhole: on }),
  ),
  fdb: some({ mac }, { dev: link, vlan: number(1, 4094), master: link, dst: host('inet'), permanent: on, self: on }),
  mdb: some({ grp: host('inet') }, { dev: link, port: link, vid: number(1, 4094), permanent: on }),
  vlans: some({ vid: number(1, 4094) }, { dev: link, pvid: on, untagged: on }),
  qdiscs: some(
    { kind: fc.constant('tbf') },
    {
      handle: fc.constant('80a1:'),
      dev: link,
      rate: number(1, 1e9).map((bits) => `${bits}bit`),
      limit: number(1, 1e6),
      root: on,
    },
  ),
  classes: some(
    { kind: fc.constant('htb') },
    { classid: fc.constant('1:a0'), dev: link, parent: fc.constant('1:1'), prio: number(0, 7), burst: number(1, 1e6) },
  ),
};

test.each(Object.keys(tables))('printing then parsing one of the %s gives it back, and it matches itself', (name) => {
  const table = tables[name];
  const property = fc.property(ENTRIES[name], (entry) => {
    const parsed = table.parse(table.print(entry));
    expect(parsed).toEqual(entry);
    expect(matches(table, parsed, entry)).toBe(true);
  });
  fc.assert(property, { seed: 1868, numRuns: 300 });
});
