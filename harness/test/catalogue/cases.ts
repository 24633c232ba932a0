import { CATALOGUE, idOf } from '../../../bench/catalogue/catalogue.ts';
import { Run } from '../../run/cases.ts';
import { longWaitOf } from '../../run/long-waits.ts';
import { needsOf } from '../../sandbox/needs.ts';
import { requireChecks } from '../../scenario/consistency.ts';
import { findScenarios } from '../../scenario/find.ts';
import { loadScenario } from '../../scenario/load.ts';
import { inScope } from '../../support/version-ranges.ts';
import { VERSIONS } from '../support.ts';

/** What `npm test` runs, on 257: whole folders and single scenarios. `cases.test.ts` says what they must cover. */
export const QUICK = [
  'addresses/',
  'bridge/',
  'dhcp/lease',
  'dhcp/ipv6',
  'dhcp-server/pool',
  'files/',
  'lifecycle/',
  'links/htb-classes',
  'ra/autoconfigure',
  'renderers/cloud-init-device-route',
  'renderers/cloud-init-netplan',
  'renderers/kernel-command-line',
  'renderers/static-routes',
  'resolver/search-domains-from-dhcp',
  'routes/',
  'rules/',
  'setups/home-router-delegation',
];

export const isNamedBy = (id, entry) => (entry.endsWith('/') ? id.startsWith(entry) : id === entry);

/** These run on a backend that they do not need, too. The contract tests cover each backend on each version. */
const FORCED = { container: /^routes\//, vm: /^routes\/(device-route|squashed-routes|multipath)$/ };

/** What a minimal host kernel leaves to the VM. */
const FOR_THE_VM = /^(hardware|bridge VLANs|kind (?!veth|bridge|macvlan|vxlan|tun|tap))/;

const needsVm = (scenario) => longWaitOf(scenario) || needsOf(scenario, 257).some(({ what }) => FOR_THE_VM.test(what));

const IDS = findScenarios([CATALOGUE]).map((file) => idOf({ source: { file } }));

/** The version on which a scenario's printed lines are checked. The versions take turns. */
function printedOn(scenario) {
  if (scenario.render || longWaitOf(scenario)) return undefined;
  const versions = VERSIONS.filter((systemd) => inScope(scenario, { systemd }));
  return versions[IDS.indexOf(idOf(scenario)) % versions.length];
}

/** The cases of a scenario that the tests run. `npm run test:matrix` has those on 247 and 252 that need the VM. */
export function casesOf(file) {
  const scenario = loadScenario(file);
  requireChecks(scenario);
  const [id, turn] = [idOf(scenario), printedOn(scenario)];
  const isQuick = QUICK.some((entry) => isNamedBy(id, entry));
  const on = (options, how) => {
    const run = new Run(options);
    return inScope(scenario, options) ? run.cases(scenario).map((each) => ({ run, each, ...how })) : [];
  };
  const versions = VERSIONS.filter((systemd) => systemd === 257 || systemd === turn || !needsVm(scenario));
  const backends = Object.keys(FORCED).filter((backend) => FORCED[backend].test(id));
  return [
    ...versions.flatMap((systemd) => on({ systemd }, { slow: !isQuick || systemd !== 257, printed: systemd === turn })),
    ...backends.flatMap((backend) => on({ systemd: 257, backend }, { slow: true })),
  ];
}
