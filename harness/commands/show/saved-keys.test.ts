import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { readMachineInput } from '../../config/machine-input.ts';
import { TABLE_NAMES } from '../../kernel/tables/registry.ts';
import { Run } from '../../run/cases.ts';
import { EXPECTATIONS } from '../../scenario/expect/registry.ts';
import { SLOW } from '../../test/slow.ts';
import { eth0, folder, verdict } from '../../test/support.ts';
import { commonPart } from './common-to-runs.ts';
import { record } from './recording.ts';
import { scenarioText } from './save.ts';
import { NOT_SAVED, SAVED } from './saved-keys.ts';

/** One run, so that nothing is left out merely because runs differ. */
async function saved(files, options = {}) {
  const input = readMachineInput([folder(files)], options);
  const run = new Run({ systemd: 257 });
  const { savable } = await record(run, input.scenario, run.images[0], undefined, true);
  return scenarioText(input, [savable], 'a.scenario.yaml');
}

const failing = async (text) => (await verdict(text)).failures.map((failure) => failure.text);

/** The first of each text is in the files, which come before the expectations. */
const changed = (text, ...pairs) => pairs.reduce((result, [from, to]) => result.replace(from, to), text);

test('each key of expect is either saved, or left out for a reason that the manual gives', () => {
  const accounted = [...TABLE_NAMES, 'exactly', ...Object.keys(SAVED), ...Object.keys(NOT_SAVED)];
  expect(accounted.sort()).toEqual(Object.keys(EXPECTATIONS).sort());
});

test('what is saved fails with another domain, class, sysctl or parameter, or a boot that hangs', async () => {
  const names = ['DNS=192.0.2.53', 'Domains=~office.example', 'DNSDefaultRoute=no', 'IPv4ProxyARP=yes'];
  const text = await saved(
    {
      ...eth0('DHCP=ipv4', ...names, '[DHCPv4]', 'VendorClassIdentifier=old', '[Link]', 'RequiredForOnline=routable'),
      'br0.netdev': '[NetDev]\nName=br0\nKind=bridge\n[Bridge]\nPriority=7\n',
    },
    { dhcp: ['eth0=192.0.2.10/24'] },
  );
  expect(await failing(text)).toEqual([]);
  const other = changed(
    text,
    ['~office', '~home'],
    ['Route=no', 'Route=yes'],
    ['ARP=yes', 'ARP=no'],
    ['=old', '=new'],
    ['=routable', '=off:off'],
    ['Priority=7', 'Priority=8'],
  );
  expect(await failing(other)).toEqual([
    'br0 priority 7',
    'net.ipv4.conf.eth0.proxy_arp = 1',
    'eth0 route-domains ["office.example"]',
    'eth0 sent vendor-class old',
    'online: true',
    'resolved eth0 domains ["~office.example"]',
    'resolved eth0 default-route false',
  ]);
});

const PEER = 'LdftvKSzqpVLsLOBbBDeK/VEx8abuhQo8CJCNT+x3no=';
const OTHER = '30GjMO35aOTnJDgZ1JT5IYbL34w7TqaOoX2eEgTOajg=';

const wireguard = (name, more) => ({
  [`${name}.netdev`]: `[NetDev]\nName=${name}\nKind=wireguard\n[WireGuard]\nPrivateKey=GGDz9sHtpOE8DYUL4icI+Cu/oe8pIUVqIDqA9WEG6Vc=\n${more}\n`,
  [`${name}.network`]: `[Match]\nName=${name}\n`,
});

test('what is saved of WireGuard fails with another key, port or peer, and has no drawn port', SLOW, async () => {
  const text = await saved({
    ...wireguard('wg0', `ListenPort=51820\n[WireGuardPeer]\nPublicKey=${PEER}\nAllowedIPs=198.51.100.0/24`),
    ...wireguard('wg1', ''),
  });
  expect(Object.keys(parse(text).expect[0].wireguard.wg1)).toEqual(['public-key', 'fwmark', 'peers']);
  expect(await failing(text)).toEqual([]);
  const more = `100.0/25\n    [WireGuardPeer]\n    PublicKey=${OTHER}`;
  const failures = await failing(changed(text, ['GGDz', 'GGEz'], ['=51820', '=51821'], ['100.0/24', more]));
  expect(failures).toEqual(
    ['wg0 public-key', 'wg0 listen-port', 'wg0 peers', 'allowed-ips'].map((word) => expect.stringContaining(word)),
  );
});

test('runs agree on a list in any order, and on the bytes of a client id that are the same', () => {
  const first = { dns: ['a', 'b'], 'client-id': '01:aa:07', address: 'aa' };
  const second = { dns: ['b', 'a'], 'client-id': '01:bb:07', address: 'bb' };
  expect(commonPart(first, second)).toEqual({ dns: ['a', 'b'], 'client-id': '01:*:07' });
});
