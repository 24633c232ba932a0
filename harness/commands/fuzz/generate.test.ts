import { expect, test } from 'vitest';
import { describeInputs } from '../../config/describe/input/inputs.ts';
import { parseScenario } from '../../scenario/load.ts';
import { yamlText } from '../show/to-expectations.ts';
import { specOf } from './formats/spec.ts';
import { inputGenerator } from './generate.ts';
import { GRAMMAR, INPUT_FORMATS } from './grammar.ts';
import { levelsOf, occurrence, parseTraits, traitsText, without, withoutPatterns } from './traits.ts';

const CAPABILITIES = { vm: true, systemd: 257 };
const FORMATS = [...INPUT_FORMATS, 'networkd'];

const drawn = (count, seed, formats = FORMATS, capabilities = CAPABILITIES) => {
  const draw = inputGenerator(formats, capabilities, seed);
  return Array.from({ length: count }, (_, index) => draw(index));
};

const textOf = (generated) => JSON.stringify(specOf(generated, 'mine'));

test('an input depends on its seed and its number alone', () => {
  expect(inputGenerator(FORMATS, CAPABILITIES, 7)(19)).toEqual(drawn(20, 7)[19]);
  expect(new Set([...drawn(50, 7), ...drawn(50, 8)].map(textOf)).size).toBeGreaterThan(85);
});

test('each input is a scenario that loads', () => {
  for (const generated of drawn(150, 1))
    expect(parseScenario(yamlText(specOf(generated, 'mine')), 'a.scenario.yaml').nics).not.toEqual([]);
});

test('each trait of the grammar is drawn, and changes the input', () => {
  const pathsOf = (node, above = '') =>
    node.has.flatMap((each) => [[`${above}/${each.name}`, each], ...pathsOf(each, `${above}/${each.name}`)]);
  const idle = new Set(pathsOf(GRAMMAR).map(([path]) => path));
  for (const generated of drawn(2500, 1))
    for (const [path, trait] of pathsOf(generated.traits))
      if (
        idle.has(path) &&
        textOf(generated) !== textOf({ ...generated, traits: without(generated.traits, new Set([trait])) })
      )
        idle.delete(path);
  expect([...idle]).toEqual([]);
});

test("a namespace gets nothing that needs a VM's kernel", () => {
  const texts = drawn(300, 2, INPUT_FORMATS, { ...CAPABILITIES, vm: false }).map(textOf);
  expect(texts.join()).toContain('bridges');
  expect(texts.join()).not.toMatch(/bond|vlan|vrf/);
});

test.each([
  ['netplan', 'netplan'],
  ['cloud-init', 'cloud-init-v2'],
  ['cloud-init', 'cloud-init-v1'],
])('every key that %s gets as %s is read, and none is set aside', (renderer, format) => {
  for (const generated of drawn(400, 4, [format])) {
    const text = JSON.stringify(specOf(generated, renderer).render.input);
    const { devices, remarks } = describeInputs([{ text, origin: { file: 'in', line: 1 } }], renderer);
    const aside = [...remarks, ...devices.flatMap((device) => (device.whyNot ? device : device.remarks))];
    expect(aside, text).toEqual([]);
  }
});

/** The keys of the items of every list with this name. */
function keysUnder(name, data) {
  if (typeof data !== 'object') return [];
  return [...(data[name] ?? []).flatMap(Object.keys), ...Object.values(data).flatMap((each) => keysUnder(name, each))];
}

// As netplan's parser has them, and as cloud-init's schema and its network_state.py do for version 1.
const ROUTE =
  'to via from on-link scope table type metric mtu congestion-window advertised-receive-window advertised-mss';
const RULE = 'from to table priority mark type-of-service';

test.each([
  ['netplan', 'routes', ROUTE],
  ['netplan', 'routing-policy', RULE],
  ['cloud-init-v2', 'routes', ROUTE],
  ['cloud-init-v2', 'routing-policy', RULE],
  ['cloud-init-v1', 'routes', 'destination network netmask prefix gateway metric'],
])('%s gets every attribute of %s', (format, list, attributes) => {
  const specs = drawn(200, 2, [format]).map((generated) => specOf(generated, 'mine'));
  expect(new Set(keysUnder(list, specs))).toEqual(new Set(attributes.split(' ')));
});

test.each([
  ['ipv6', true],
  ['ipv6 narrow', false],
  ['', false],
])('address(%s) may have the flag for temporary addresses: %s', (kind, isWritten) => {
  const traits = parseTraits(`link(address(${kind} Address.ManageTemporaryAddress=yes))`);
  expect(textOf({ format: 'networkd', traits }).includes('ManageTemporaryAddress')).toBe(isWritten);
});

test.each([
  ['dhcp4', true],
  ['dhcp4(DHCPv4.RouteTable=50)', false],
])("with %s, a gateway may be in the lease's subnet: %s", (client, isWritten) => {
  const traits = parseTraits(`link(${client} route(leased-gateway))`);
  expect(textOf({ format: 'networkd', traits }).includes('Gateway=10.1.200.')).toBe(isWritten);
});

test('avoiding a pattern takes away only its most particular trait', () => {
  const whole = parseTraits('link(address route(ipv6 metric) route(table)) link(route(metric))');
  const avoided = (pattern) => traitsText(withoutPatterns([parseTraits(pattern)], whole));
  expect(avoided('link(route(metric))')).toBe('link(address route(ipv6) route(table)) link(route)');
  expect(avoided('link(route route)')).toBe('link(address route(ipv6 metric)) link(route(metric))');
  expect(avoided('link(route(metric table))')).toBe(traitsText(whole));
});

test('any part of an input occurs in it, and no longer once it is avoided', () => {
  for (const { traits } of drawn(200, 3)) {
    const below = levelsOf(traits).slice(1).flat();
    const part = parseTraits(traitsText(without(traits, new Set(below.filter(({ pick }) => pick % 2)))));
    expect(occurrence(part, traits)).toBeDefined();
    expect(occurrence(part, withoutPatterns([part], traits))).toBeUndefined();
  }
});
