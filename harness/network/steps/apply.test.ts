import { expect, test } from 'vitest';
import { boot } from '../../index.ts';
import { SLOW, slow, testEach } from '../../test/slow.ts';
import { expectToPass, verdict } from '../../test/support.ts';

const input = (ethernets) => ({ network: { version: 2, ethernets } });

const [FIRST, SECOND] = [
  input({ eth0: { addresses: ['192.0.2.10/24'] } }),
  input({ eth1: { addresses: ['192.0.2.11/24'] } }),
];

const MOVED = { declared: true, addresses: ['192.0.2.11/24 dev eth1'], absent: { addresses: ['192.0.2.10/24'] } };

testEach([
  ['cloud-init', {}],
  slow(['netplan', { backend: 'vm' }]),
  slow(['netplan', { systemd: 252, rendererImage: 'same' }]),
  slow(['netplan', { systemd: 247, rendererImage: 'same' }]),
])('%s replaces all its files, with %j', (renderer, options) =>
  expectToPass(
    {
      links: ['eth0', 'eth1'],
      render: { with: renderer, input: FIRST },
      steps: [
        { apply: { input: SECOND } },
        { expect: { addresses: MOVED.addresses, declared: true } },
        'reboot',
        { expect: MOVED },
      ],
    },
    options,
  ),
);

test('a box moves to a sandbox that boots when it is to run netplan apply', SLOW, async () => {
  await using box = await boot({ systemd: 257, links: ['eth0', 'eth1'], render: { with: 'netplan', input: FIRST } });
  await box.step({ apply: { input: SECOND } });
  await box.expect({ ...MOVED, since: 'step', absent: { ...MOVED.absent, log: ['Enumeration completed'] } });
  expect(box.backend).not.toBe('namespace');
});

test("input that the renderer refuses fails the step, in the renderer's words", async () => {
  const steps = [{ apply: { input: input({ eth0: { adresses: [] } }) } }, { expect: { links: ['eth0'] } }];
  const { failures } = await verdict({ render: { with: 'netplan', input: FIRST }, steps });
  expect(failures).toMatchObject([{ kind: 'step', text: expect.stringContaining("unknown key 'adresses'") }]);
});
