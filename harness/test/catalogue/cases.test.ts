import { expect, test } from 'vitest';
import { CATALOGUE, idOf } from '../../../bench/catalogue/catalogue.ts';
import { PACKAGED } from '../../config/render/render.ts';
import { TABLE_NAMES } from '../../kernel/tables/registry.ts';
import { SERVERS } from '../../network/peers/registry.ts';
import { STEPS } from '../../network/steps/registry.ts';
import { findScenarios } from '../../scenario/find.ts';
import { loadScenario } from '../../scenario/load.ts';
import { allChecks, allPeers } from '../../scenario/scenario.ts';
import { casesOf, isNamedBy, QUICK } from './cases.ts';

const ofTheCatalogue = findScenarios([CATALOGUE])
  .flatMap(casesOf)
  .flatMap(({ slow, each }) => (slow ? [] : [each.scenario]));

const quick = [...ofTheCatalogue, ...findScenarios(['harness/test/quick']).map(loadScenario)];

const serversOf = (scenario) =>
  allPeers(scenario).flatMap(([link, peer]) => {
    const context = { peer, link, mac: '02:00:00:00:00:01', netns: 'peer', folder: '/run/peer', version: 257 };
    return Object.keys(SERVERS).filter((name) => SERVERS[name](context).length > 0);
  });

test.each([
  ['table', TABLE_NAMES, (scenario) => allChecks(scenario).flatMap(({ table, absent }) => (absent ? [] : [table]))],
  ['step', Object.keys(STEPS), ({ steps }) => steps.map(({ kind }) => kind)],
  ['server', Object.keys(SERVERS), serversOf],
  ['renderer', Object.keys(PACKAGED), ({ render }) => render?.with ?? []],
])('`npm test` runs a scenario for every %s', (_, all, usedBy) => {
  const used = quick.flatMap(usedBy);
  expect(all.filter((name) => !used.includes(name))).toEqual([]);
});

test('each entry of QUICK names a scenario', () => {
  const ids = ofTheCatalogue.map(idOf);
  expect(QUICK.filter((entry) => !ids.some((id) => isNamedBy(id, entry)))).toEqual([]);
});
