import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { SLOW } from '../../test/slow.ts';
import { verdict } from '../../test/support.ts';

const MISSING_NIC = readFileSync(
  new URL('../../test/inputs/cloud-init-missing-nic.scenario.yaml', import.meta.url),
  'utf8',
);

const said = (result) => result.failures.flatMap(({ actual }) => actual).join('\n');
const line = (input, more = {}) => ({
  render: { with: 'kernel-command-line', input },
  expect: { declared: true },
  ...more,
});

test.each(['cloud-init', 'cloud-init-netplan'])('%s refuses a missing NIC', async (name) => {
  const result = await verdict(MISSING_NIC.replace('with: cloud-init', `with: ${name}`));
  expect(said(result)).toContain("Not all expected physical devices present: {'02:00:00:00:00:99'}");
});

test('cloud-init-netplan names both versions, and a range goes by the first', SLOW, async () => {
  const input = { version: 2, ethernets: { eth0: { addresses: ['192.0.2.10/24'] } } };
  const result = await verdict({
    render: { with: 'cloud-init-netplan', image: 252, input },
    expect: { renderer: 'cloud-init-netplan 22.4', addresses: ['192.0.2.10/24'] },
  });
  expect(result).toMatchObject({ status: 'passed', renderer: { version: '22.4.2 with netplan 0.106' } });
});

test.each([
  ['|\n    network:\n      version: 2\n      nonsense: 1', 6],
  ['{ network: { version: 2, nonsense: 1 } }', 3],
])("a refusal of %j names the user's line", async (input, number) => {
  const result = await verdict(`render:\n  with: netplan\n  input: ${input}\nexpect: { routes: [default] }`);
  expect(said(result)).toContain(`a.scenario.yaml:${number}: `);
});

test('the generator comes from the image under test', SLOW, async () => {
  const result = await verdict(line('ip=192.0.2.10::192.0.2.1:255.255.255.0::eth0:none'), { systemd: 247 });
  expect(result).toMatchObject({ status: 'passed', renderer: { version: expect.stringMatching(/^247/) } });
});

test.each([
  'ip=[2001:db8::10]::[2001:db8::1]:64::eth0:none:[2001:db8::53]',
  'ip=192.0.2.10:192.0.2.1::32::eth0:none:1400:02:00:00:00:00:aa',
  'bridge=br0:eth0 ip=192.0.2.10:::24::br0:none',
])('what %s declares holds', async (input) => {
  expect(await verdict(line(input))).toMatchObject({ status: 'passed' });
});

test('a route that the line declares is missed', async () => {
  const files = { '00-eth0.network': '[Match]\nName=eth0\n[Network]\nAddress=192.0.2.10/24\n' };
  const result = await verdict(line('ip=192.0.2.10::192.0.2.1:24::eth0:none', { files }));
  expect(JSON.stringify(result.failures)).toContain('0.0.0.0/0 via 192.0.2.1');
});

test('ip=dhcp declares a lease on each NIC, and ifname= a name', SLOW, async () => {
  const links = { eth0: { peer: { dhcp4: { lease: '192.0.2.10/24', router: '192.0.2.1', dns: ['192.0.2.54'] } } } };
  const input = 'ip=dhcp nameserver=192.0.2.53 ifname=lan0:02:00:00:00:00:01';
  expect(await verdict(line(input, { links }))).toMatchObject({ status: 'passed' });
});
