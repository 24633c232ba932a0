import { describeInputs } from '../../harness/config/describe/input/inputs.ts';
import { cloudInitSoftware } from '../../harness/config/render/cloud-init.ts';
import { hostOf, lengthOf } from '../../harness/kernel/values.ts';
import type { Dice } from '../dice.ts';
import { askInSandbox, drawn, readAsUser, several, type Tally, tallyOf } from './differential.ts';

/** What cloud-init's loader and its parser of network configs make of a text. */
const PARSE = `
from cloudinit import net, util
from cloudinit.net import network_state
net.get_interfaces_by_mac = network_state.get_interfaces_by_mac = dict
def text(value):
    return None if value is None else str(int(float(value)))
def answer(written):
    config = util.load_yaml(written)
    state = network_state.parse_net_config_data(config.get("network", config), skip_broken=False)
    return {
        link["name"]: {
            "mtu": text(link.get("mtu")),
            "dhcp": any(subnet["type"] in ("dhcp", "dhcp4") for subnet in link["subnets"]),
            "addresses": [[subnet["address"], subnet["prefix"]] for subnet in link["subnets"] if "address" in subnet],
            "routes": [
                [route["network"], route["prefix"], text(route.get("metric"))]
                for subnet in link["subnets"] for route in subnet.get("routes", [])
            ],
        }
        for link in state.iter_interfaces()
    }`;

const numberOf = (die: Dice, value: number) =>
  die.pick(
    `${value}`,
    `0${value.toString(8)}`,
    `0x${value.toString(16)}`,
    `0b${value.toString(2)}`,
    `${Math.floor(value / 60)}:${value % 60}`,
    `${value}`.replace(/^./, '$&_'),
    `+${value}`,
    `${value}.0`,
    `"0${value}"`,
    `!!int "0${value.toString(8)}"`,
    `!!str 0${value}`,
  );

/** The keys of a mapping, of which some may be given twice, and some may come from an anchor. */
function mappingOf(die: Dice, always: string[], key: () => string): string {
  const inherited = several(die.pick(0, 0, 1, 2), () => `{ ${key()} }`);
  const merge = inherited.length > 0 ? [`<<: ${inherited[1] ? `[${inherited.join(', ')}]` : inherited[0]}`] : [];
  return `{ ${[...always, ...several(die.pick(0, 1, 3), key), ...merge].join(', ')} }`;
}

function version1(die: Dice): string[] {
  const mask = () => die.pick('', ', netmask: 255.255.0.0', `, prefix: ${die.pick('20', '024', '"22"')}`);
  const route = () =>
    `{ ${die.pick('network', 'destination')}: 10.0.0.0${die.pick('/8', ', netmask: 255.255.0.0', ', prefix: 12')}, gateway: 192.0.2.1, metric: ${numberOf(die, 100)} }`;
  const subnet = () =>
    die.pick(
      `{ type: ${die.pick('dhcp', 'dhcp4')} }`,
      `{ type: static, address: 192.0.2.10${die.pick('/25', '/255.255.255.192', mask())}, routes: [${several(die.pick(0, 1, 2), route)}] }`,
    );
  const key = () => die.pick(`mtu: ${numberOf(die, 1400)}`, `subnets: [${several(die.pick(1, 2), subnet)}]`);
  const entry = () => `  - ${mappingOf(die, ['type: physical', `name: ${die.pick('eth0', 'eth1', 'eth2')}`], key)}`;
  return [`version: ${die.pick('1', '1.0', '01')}`, 'config:', ...several(die.pick(1, 2), entry)];
}

function version2(die: Dice): string[] {
  const key = () =>
    die.pick(
      `mtu: ${numberOf(die, die.pick(1400, 9000))}`,
      `dhcp4: ${die.pick('true', 'Yes', 'ON', 'false', 'no', 'Off', '1', '0', '~')}`,
      `routes: [{ to: 10.${die.pick(1, 2)}.0.0/16, via: 192.0.2.1, metric: ${numberOf(die, 100)} }]`,
    );
  const entry = () =>
    `  ${die.pick('eth0', 'eth1')}: ${mappingOf(die, [`addresses: [192.0.2.${die.pick(10, 11)}/24]`], key)}`;
  return [
    `version: ${die.pick('2', '2.0', '0x2')}`,
    ...several(die.pick(1, 1, 2), () => ['ethernets:', ...several(die.pick(1, 2), entry)]).flat(),
  ];
}

function textOf(die: Dice): string {
  const lines = die.pick(version1, version2)(die);
  return `${(die.oneIn(2) ? ['network:', ...lines.map((line) => `  ${line}`)] : lines).join('\n')}\n`;
}

function ourReading(text: string): unknown {
  const { inputs, renderer } = readAsUser({ 'network-config': text }, 'network-config');
  const split = (prefix = '') => [hostOf(prefix), lengthOf(prefix)];
  return Object.fromEntries(
    describeInputs(inputs, renderer?.name).devices.map(({ id, attributes, clients, addresses, routes }) => [
      id,
      {
        mtu: attributes[0]?.value ?? null,
        dhcp: clients.length > 0,
        addresses: addresses.map(({ address }) => split(address)),
        routes: routes.map(({ to, words }) => [...split(to), words?.metric]),
      },
    ]),
  );
}

/** Holds our reading of generated network configs against cloud-init's own. */
export async function compareCloudInit(seed: number, count: number): Promise<Tally> {
  const texts = drawn(textOf, seed, count);
  const answers = await askInSandbox(cloudInitSoftware, PARSE, texts);
  return tallyOf(texts.map((input, index) => ({ input, ours: ourReading(input), real: answers[index] })));
}
