import { execa } from 'execa';
import { expect, test } from 'vitest';
import { slow, testEach } from '../test/slow.ts';
import { BIN, folder, netproof, STATIC } from '../test/support.ts';

test('one command runs in the settled sandbox, with its arguments as text and its exit status', async () => {
  const shell = (...command) => netproof(['shell', folder(STATIC), '--systemd', '257', '--', ...command]);
  expect((await shell('ip', 'route')).stdout).toContain('default via 192.0.2.1 dev eth0');
  expect((await shell('echo', '$(id)', 'a  b')).stdout).toBe('$(id) a  b');
  expect((await shell('exit 9')).exitCode).toBe(9);
});

testEach(['namespace', slow('container'), slow('vm')])('the shell on a %s is a real terminal', async (backend) => {
  const command = `"${process.execPath}" "${BIN}" shell "${folder(STATIC)}" --systemd 257 --backend ${backend}`;
  const terminal = execa('script', ['-qec', command, '/dev/null'], {
    reject: false,
    timeout: 120_000,
    env: { TERM: 'dumb' },
  });
  let screen = '';
  terminal.stdout.on('data', (data) => {
    const prompted = /netproof:\/[#$] /.test(screen);
    screen += data;
    if (!prompted && /netproof:\/[#$] /.test(screen))
      terminal.stdin.write('tty; networkctl --no-pager | cat; exit 5\r');
  });
  expect((await terminal).exitCode).toBe(5);
  expect(screen).toMatch(/\/dev\/pts\/\d.*eth0 +ether +routable/s);
});

test('a shell has wg, less, nano and a tcpdump that captures', async () => {
  const capture = 'ping -i 0.2 127.0.0.1 >/dev/null & tcpdump -c1 -ni lo icmp';
  const command = `wg --version && less --version && nano --version && { ${capture}; }`;
  const { exitCode, stdout } = await netproof(['shell', folder(STATIC), '--systemd', '257', '--', command]);
  expect([exitCode, stdout]).toEqual([0, expect.stringContaining('ICMP echo')]);
});
