/** @module-tag slow */
import { relative } from 'node:path';
import { expect, test } from 'vitest';
import { idOf, loadCatalogue } from '../../../bench/catalogue/catalogue.ts';
import { check, plan } from '../../index.ts';
import { longWaitOf } from '../../run/long-waits.ts';
import { needsOf } from '../../sandbox/needs.ts';

/** These show a configuration that does not get what it says, or that would hold up the boot. */
const NOT_MEANT_TO_WORK = {
  'addresses/link-local-old-name': 'ignored',
  'bond/learning-interval': 'expected',
  'links/mtu-raised-for-ipv6': 'expected',
  'match/empty': 'ignored',
  'match/type': 'hangs',
  'networks/lease-declined': 'missing',
  'networks/lease-in-use': 'missing',
  'routes/squashed-routes': 'ignored',
  'routes/unreachable-gateway': 'missing',
  'sysctl/ip-forward': 'expected',
  'tunnels/ip6tnl': 'ignored',
};

const isQuick = (scenario) =>
  !longWaitOf(scenario) &&
  !needsOf(scenario, 257).some(({ what, onlyIf }) => !onlyIf && /^(hardware|units|accounts|kind t[ua])/.test(what));

const SCENARIOS = loadCatalogue().filter((scenario) => !scenario.render && isQuick(scenario));

const pathOf = ({ source }) => relative('.', source.file);

test("check passes the catalogue's own files, apart from those that are meant not to work", async () => {
  const results = await check(SCENARIOS.map(pathOf), { systemd: 257, jobs: 1 });
  const bad = results.flatMap(({ exitCode, failures, reason }, index) =>
    exitCode ? [[idOf(SCENARIOS[index]), failures[0]?.kind ?? reason]] : [],
  );
  expect(Object.fromEntries(bad)).toEqual(NOT_MEANT_TO_WORK);
});

test('a strict plan from each of those that work to itself has nothing to say', async () => {
  const said = [];
  for (const scenario of SCENARIOS.filter((each) => !NOT_MEANT_TO_WORK[idOf(each)])) {
    const [result] = await plan([pathOf(scenario), pathOf(scenario)], { systemd: 257, strict: true });
    const { exitCode, reason, failures, warnings, plan: { changes = [], interrupted = [] } = {} } = result;
    const lines = [...failures, ...warnings, ...changes, ...interrupted].map(({ text }) => text);
    if (exitCode || lines[0]) said.push([idOf(scenario), reason, ...lines]);
  }
  expect(said).toEqual([]);
});
