import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { fuzz, runScenarios } from '../../../index.ts';
import { parseScenario } from '../../../scenario/load.ts';
import { unique } from '../../../support/text.ts';
import { SLOW } from '../../../test/slow.ts';
import { folder } from '../../../test/support.ts';
import { yamlText } from '../../show/to-expectations.ts';
import { inputGenerator } from '../generate.ts';
import { setupOf } from '../setup.ts';
import { parseTraits } from '../traits.ts';
import { historyOf, specOfHistory } from './history.ts';
import { Kinds } from './kinds.ts';
import { minimiseHistory } from './minimise.ts';

const textsOf = (seed, count) => {
  const draw = inputGenerator(['networkd'], { vm: true, systemd: 257 }, seed);
  return Array.from({ length: count }, (_, index) => yamlText(specOfHistory(historyOf(draw(index), seed, index))));
};

test('a seed gives the same valid scenarios each time, with every kind of step among them', () => {
  const texts = textsOf(3, 60);
  const kinds = texts.flatMap((text) => parseScenario(text, 'a.scenario.yaml').steps.map(({ kind }) => kind));
  expect(unique(kinds).sort().join(' ')).toBe('carrier files link reconfigure reload renew restart start stop');
  expect(textsOf(3, 5)).toEqual(texts.slice(0, 5));
});

test('a history is shrunk to the files and the steps of its fault, which is known from then on', async () => {
  const traits = parseTraits('link(address route(metric) mtu dns) link(address)');
  const [, route, mtu, dns] = traits.has[0].has;
  const event = (kind, ...edits) => ({ kind, pick: 0, edits });
  const events = [
    event('replug'),
    event('reload', { trait: route, how: 'remove' }, { trait: mtu, how: 'remove' }),
    event('restart', { trait: dns, how: 'add' }),
  ];
  const history = { format: 'networkd', traits, events, gone: new Set() };
  const setup = await setupOf({ histories: true, systemd: 257, backend: 'namespace', out: folder() });
  const kinds = new Kinds(setup);
  expect(await kinds.news(history)).toEqual(['other mtu']);
  const { file } = await kinds.pursue(history, 'other mtu');
  const text = readFileSync(file, 'utf8');
  const { source, steps } = parseScenario(text, file);
  expect([source.data.files, steps.map(({ kind }) => kind)]).toEqual([
    { '10-eth0.network': '[Match]\nName=eth0\n[Link]\nMTUBytes=1400\n' },
    ['files', 'reload', 'expect'],
  ]);
  const later = new Kinds(setup);
  expect([await later.recall(file, text), await later.news(history)]).toEqual([true, []]);
});

test('what needs a VM is the first to go, so that no try of a fault without it waits for one', async () => {
  const traits = parseTraits('link(bond(mode(lacp)) address) link(vlan address mtu)');
  const events = [
    { kind: 'restart', pick: 0, edits: [] },
    { kind: 'replug', pick: 0, edits: [] },
  ];
  const tried = [];
  const fails = async (history) => {
    tried.push(yamlText(specOfHistory(history)));
    return tried.at(-1).includes('MTUBytes=');
  };
  await minimiseHistory({ format: 'networkd', traits, events, gone: new Set() }, fails, 1);
  expect(tried.length).toBeGreaterThan(3);
  expect(tried.filter((text) => text.includes('.netdev'))).toEqual([]);
});

test('each finding of a run fails as a scenario, and a second run finds nothing new', SLOW, async () => {
  const options = { histories: true, systemd: 257, backend: 'namespace', seed: 1, runs: 12, out: folder() };
  const { findings, errors, inputs } = await fuzz(options);
  const statuses = (await runScenarios([options.out], { systemd: 257 })).map(({ status }) => status);
  expect([inputs, errors, unique(statuses)]).toEqual([12, [], ['failed']]);
  expect(await fuzz(options)).toMatchObject({ findings: [], known: findings.map(({ file }) => file).sort() });
});
