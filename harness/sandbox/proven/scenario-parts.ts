import type { Check } from '../../scenario/expect/check.ts';
import { allChecks, allNics, allPeers, type Scenario, valuesOfSteps } from '../../scenario/scenario.ts';
import { usesOfLinkNames } from './link-names.ts';
import { useOfSysctl } from './sysctls.ts';
import { kindsIn, type Use } from './use.ts';

export const SCENARIO_PARTS = kindsIn({
  'step ': `reload restart stop start reboot upgrade reconfigure files apply link carrier add-link remove-link rename renew add delete run
    peer wait expect`,
  'peer ': 'addresses dhcp4 dhcp6 ra names vlans files',
  'expect ': `addresses routes rules nexthops neighbours fdb mdb vlans qdiscs classes links sysctl networkd route-get
    reachable log commands order events dhcp-client online resolved resolves wireguard exactly declared same-as-boot`,
});

function usesOfCheck({ key, path, block, absent, pattern }: Check): Use[] {
  // A refusal is the renderer's, and no sandbox has a part in it.
  if (key === 'refused') return [];
  const [subject, ...attribute] = path.slice(block.length + (absent ? 2 : 1));
  const uses: Use[] = [{ kind: `expect ${key}`, name: `the expectation "${key}"`, otherwise: 'units' }];
  if (key === 'sysctl') uses.push(useOfSysctl(String(subject)));
  // An init adds this address itself, with other flags than the kernel gives it.
  if (key === 'addresses' && pattern?.address === '::1')
    uses.push({ kind: 'address ::1', name: 'the address ::1', otherwise: 'kernel' });
  if (key === 'links' && attribute.length > 0) {
    const name = attribute.join('.');
    // A tun's owner depends only on the accounts, which a container has too.
    const otherwise = name === 'user' ? 'units' : 'kernel';
    uses.push({ kind: `attribute ${name}`, name: `the attribute ${name} of ${String(subject)}`, otherwise });
  }
  return uses;
}

/** Its steps, peers, expectations and the names of its NICs. */
export function usesOfParts(scenario: Scenario): Use[] {
  const part = (noun: string, name: string): Use => ({
    kind: `${noun} ${name}`,
    name: `the ${noun} "${name}"`,
    otherwise: 'units',
  });
  const names = [
    ...allNics(scenario).map(({ name }) => name),
    ...valuesOfSteps(scenario, 'rename').flatMap(Object.values),
  ];
  return [
    ...[...scenario.before, ...scenario.steps].map(({ kind }) => part('step', kind)),
    ...allPeers(scenario).flatMap(([, peer]) =>
      Object.entries(peer).flatMap(([key, value]) => (value === undefined ? [] : part('peer', key))),
    ),
    ...allChecks(scenario).flatMap(usesOfCheck),
    ...names.flatMap(usesOfLinkNames),
  ];
}
