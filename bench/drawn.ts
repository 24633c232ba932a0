import { contains, hostOf, isAddress } from '../harness/kernel/values.ts';
import { allNics, allPeers, machineFiles, type Scenario, wireOf } from '../harness/scenario/scenario.ts';
import { allSettings } from '../harness/scenario/systemd/search-path.ts';

/** Where networkd draws a network for an address of all zeros. */
const POOLS = ['192.168.0.0/16', '172.16.0.0/12', '10.0.0.0/8', 'fd00::/8'];

/** The networks in which chance says who gets which address: networkd's pools, and leases that two NICs race for. */
function leftToChance(scenario: Scenario): string[] {
  const draws = allSettings(machineFiles(scenario)).some(
    ({ key, value }) => key === 'Address' && /^(0\.0\.0\.0|::)\//.test(value),
  );
  const wires = allNics(scenario).map(wireOf);
  const leases = allPeers(scenario).flatMap(([, { dhcp4 }]) => (dhcp4 && dhcp4.lease.length > 1 ? dhcp4.lease : []));
  return [
    ...(draws ? POOLS : []),
    ...(new Set(wires).size < wires.length ? leases.map((each) => `${hostOf(each)}/32`) : []),
  ];
}

/** The facts, with one word in the place of each address that is left to chance. */
export function withoutDrawn(facts: string[], scenario: Scenario): string[] {
  const networks = leftToChance(scenario);
  const isDrawn = (word: string) => isAddress(word) && networks.some((network) => contains(network, word));
  return facts.map((fact) => fact.replace(/[\da-f.:]+/g, (word) => (isDrawn(word) ? 'drawn' : word)));
}
