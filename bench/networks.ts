import type { ScenarioSpec, StepSpec } from '../harness/index.ts';
import type { Dice } from './dice.ts';
import { network, section } from './wires.ts';

type Host = NonNullable<ScenarioSpec['hosts']>[string];

const dhcpServer = (die: Dice, which: number) => ({
  dhcp4: {
    lease: [`10.0.${which}.50/24`, `10.0.${which}.51/24`],
    router: `10.0.${which}.1`,
    ...(die.oneIn(2) && { dns: `10.0.${which}.53` }),
  },
});

function router(die: Dice, which: number): Omit<Host, 'wires'> {
  const prefix = `2001:db8:${which + 1}::/64`;
  if (die.oneIn(2)) return { ra: { prefix } };
  const old = { prefix: `2001:db8:${which + 11}::/64`, valid: '2h', preferred: die.pick('1h', '0s') };
  return {
    ra: {
      prefixes: [{ prefix }, old],
      routes: [{ to: `2001:db8:a${which}::/48`, preference: die.pick('low', 'high') }],
    },
  };
}

const isp = (which: number): Omit<Host, 'wires'> => ({
  ra: { prefix: '2001:db8:ff::/64' },
  dhcp6: { prefix: `2001:db8:aa${which}0::/56` },
});

/** A link that gets a prefix, and one that is given a part of it. */
const delegating = (systemd: number) => ({
  ...network(
    'wan',
    section('Network', 'DHCP=ipv6'),
    section(systemd < 249 ? 'DHCPv6' : 'IPv6AcceptRA', 'RouteMetric=300'),
  ),
  ...network(
    'down',
    section('Network', `${systemd < 250 ? 'DHCPv6' : 'DHCP'}PrefixDelegation=yes`, 'IPv6AcceptRA=no'),
    section(`${systemd < 250 ? 'DHCPv6' : 'DHCP'}PrefixDelegation`, 'SubnetId=1', 'Assign=yes'),
  ),
});

/** A LAN with hosts on it. So that no outcome is a matter of chance, only one NIC asks for a lease. */
export function drawNetwork(die: Dice, systemd: number): ScenarioSpec {
  const [hasSecond, hasIsp] = [die.oneIn(2), die.oneIn(3)];
  const lan = { wire: 'office' };
  const quiet = section('Network', 'IPv6AcceptRA=no', 'Address=198.18.0.11/24');
  const steps: (() => StepSpec[])[] = [
    () => [{ renew: 'eth0' }],
    () => [{ rename: { eth0: 'lan0' } }],
    () => [{ 'remove-link': 'eth0' }, { 'add-link': { eth0: lan } }],
    () => [{ carrier: { eth0: false } }, { carrier: { eth0: true } }],
    () => [{ peer: { server: dhcpServer(die, 1) } }, { renew: 'eth0' }],
    () => [{ peer: { router: router(die, 1) } }],
    () => [systemd < 257 ? { upgrade: 257 } : 'restart'],
    () => (hasIsp ? [{ peer: { isp: isp(1) } }, { reconfigure: 'wan' }] : ['restart']),
  ];
  const initrd: StepSpec[] = [
    { link: { eth0: 'up' } },
    { add: { addresses: `198.18.0.${die.pick(10, 12)}/24 dev eth0` } },
  ];
  return {
    timeout: '5min',
    links: { eth0: lan, ...(hasSecond && { eth1: lan }), ...(hasIsp && { wan: null, down: null }) },
    hosts: {
      server: { wires: ['office'], ...dhcpServer(die, 0) },
      router: { wires: ['office'], ...router(die, 0) },
      ...(hasIsp && { isp: { wires: ['wan'], ...isp(0) } }),
    },
    files: {
      '20-lan.network': Object.values(
        network('eth0 lan0', section('Network', 'DHCP=ipv4', 'Address=198.18.0.10/24')),
      ).join(),
      ...(hasSecond && network('eth1', quiet)),
      ...(hasIsp && delegating(systemd)),
    },
    ...(die.oneIn(3) && { before: initrd }),
    steps: die.pick(...steps)(),
  };
}
