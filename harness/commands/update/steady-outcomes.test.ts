import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { eth0, network, scenarioFile } from '../../test/support.ts';
import { runAndUpdate } from './update.ts';

async function updated(scenario) {
  const [file, told] = [scenarioFile(scenario), []];
  const [{ status }] = await runAndUpdate([file], { systemd: 257 }, (text) => told.push(text));
  return { status, told, now: parse(readFileSync(file, 'utf8')) };
}

test('a temporary address is written as its range, at any step, and nothing that counts down is written', async () => {
  const { status, now } = await updated({
    links: { eth0: { peer: { ra: { prefix: '2001:db8:1::/64' } } } },
    files: eth0('IPv6PrivacyExtensions=yes'),
    expect: { addresses: ['2001:db8:1::ff:fe00:1/64 dev eth0 valid_lft 5'], exactly: ['addresses'] },
    steps: [
      'reload',
      { expect: { addresses: ['within 2001:db8:2::/64 dev eth0 temporary'], routes: ['default expires 5'] } },
      { link: { eth0: 'down' } },
    ],
  });
  const range = 'within 2001:db8:1::/64 prefixlen 64 dev eth0 temporary';
  expect([status, now.expect.addresses, now.steps[1].expect]).toEqual([
    'passed',
    ['2001:db8:1::ff:fe00:1/64 dev eth0', range],
    { addresses: [range], routes: ['default via fe80::1'] },
  ]);
});

test('neither a random MAC nor the index of a netdev is written', async () => {
  const br0 = { address: '02:00:00:00:aa:01', ifindex: 999 };
  const commands = [{ run: 'cat /sys/class/net/br0/address', stdout: 'none' }];
  const { status, told, now } = await updated({
    files: {
      'br0.netdev': '[NetDev]\nName=br0\nKind=bridge\nMACAddress=none\n',
      '10-br0.link': '[Match]\nOriginalName=br0\n[Link]\nMACAddressPolicy=none\n',
    },
    expect: { links: { br0: { ...br0, mtu: 9000 } }, commands },
  });
  expect([status, now.expect]).toEqual(['failed', { links: { br0: { ...br0, mtu: 1500 } }, commands }]);
  expect(told.filter((text) => text.endsWith('changes from run to run'))).toHaveLength(3);
});

test('a priority that is given out in turn is not written', async () => {
  const rule = (n) => network(`eth${n}`, '[RoutingPolicyRule]', `From=10.0.${n}.0/24`, `Table=10${n}`);
  const { status, now } = await updated({
    links: ['eth0', 'eth1'],
    files: { '0.network': rule(0), '1.network': rule(1) },
    expect: { rules: ['5: from 10.0.0.0/24 lookup 100'], exactly: ['rules'] },
  });
  expect([status, now.expect.rules]).toEqual([
    'passed',
    ['from 10.0.0.0/24 lookup 100', 'from 10.0.1.0/24 lookup 101'],
  ]);
});
