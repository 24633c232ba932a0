import { describeInputs } from '../../harness/config/describe/input/inputs.ts';
import { netplanSoftware } from '../../harness/config/render/netplan.ts';
import { guestFile } from '../../harness/support/host/paths.ts';
import { unique } from '../../harness/support/text.ts';
import type { Dice } from '../dice.ts';
import { askInSandbox, drawn, type Root, readAsUser, several, type Tally, tallyOf } from './differential.ts';

const NETPLAN_GET = `${guestFile('renderers/netplan.py')}
import tempfile, yaml
def without_nulls(value):
    if isinstance(value, dict):
        return {key: without_nulls(each) for key, each in value.items() if each != "null"}
    return [without_nulls(each) for each in value] if isinstance(value, list) else value
def answer(root):
    folder, printed = tempfile.mkdtemp(), io.StringIO()
    for path, content in root.items():
        os.makedirs(os.path.dirname(folder + path), exist_ok=True)
        with open(os.open(folder + path, os.O_WRONLY | os.O_CREAT, 0o600), "w") as file:
            file.write(content)
    with contextlib.redirect_stdout(printed):
        netplan("get", "--root-dir", folder)
    return without_nulls(yaml.load(printed.getvalue(), yaml.BaseLoader)["network"])`;

function keyOf(die: Dice, id: string): string {
  const number = (value: number) => die.pick(`${value}`, `0${value}`, `"${value}"`, `+${value}`, `'00${value}'`, '0');
  const flag = () => die.pick('true', 'yes', 'On', 'Y', '"true"', 'false', 'NO', 'off', 'n', '"false"');
  const host = die.pick(1, 2, 3, 4, 5, 6, 7, 8, 9);
  const route = [
    `to: 10.${host}.0.0/16`,
    'via: 192.0.2.1',
    ...['metric', 'table'].flatMap((key) => die.maybe(2, `${key}: ${number(70 + host)}`)),
  ];
  return die.pick(
    `mtu: ${number(1400 + host)}`,
    `dhcp4: ${flag()}`,
    `accept-ra: ${flag()}`,
    `addresses: [192.0.2.${host}/24]`,
    `routes: [{ ${route.join(', ')} }]`,
    `routing-policy: [{ from: 10.${host}.0.0/16, priority: ${number(10 + host)}, mark: ${number(host)} }]`,
    `nameservers: { addresses: [192.0.2.5${host}] }`,
    `nameservers: { search: [d${host}.example] }`,
    `link-local: [${die.pick('', 'ipv4', 'IPv6', 'ipv4, ipv6')}]`,
    `match: { ${die.pick(`name: "${id}*"`, `macaddress: 52:54:00:12:34:0${host}`, `driver: d${host}`, `driver: [d${host}, e]`)} }`,
    `renderer: ${die.pick('networkd', 'NetworkManager')}`,
  );
}

function fileOf(die: Dice): string {
  const renderer = (indent: string) => die.maybe(5, `${indent}renderer: ${die.pick('networkd', 'NetworkManager')}`);
  const definition = () => {
    const id = die.pick('eth0', 'eth1', 'lan');
    return [...renderer('    '), `    ${id}:`, ...several(die.pick(1, 2, 4), () => `      ${keyOf(die, id)}`)];
  };
  const section = () => ['  ethernets:', ...several(die.pick(1, 2), definition).flat()];
  const lines = [
    'network:',
    ...die.maybe(2, '  version: 2'),
    ...renderer('  '),
    ...several(die.pick(1, 1, 2), section).flat(),
    ...renderer('  '),
  ];
  return die.oneIn(8) ? die.pick('', '# nothing\n') : `${lines.join('\n')}\n`;
}

const rootOf = (die: Dice): Root =>
  Object.fromEntries([
    ['/run/netplan/50-base.yaml', 'network:\n  ethernets:\n    eth0: {}\n'],
    ...several(die.pick(1, 2, 4), () => {
      const name = die.pick('10-a.yaml', '10-B.yaml', '9-z.yaml', '60-c.yaml', '.hidden.yaml', '70-d.yaml.bak');
      return [`/${die.pick('etc', 'etc', 'run', 'lib')}/netplan/${name}`, fileOf(die)];
    }),
  ]);

/** netplan keeps an item once, however often it is given. */
const setOf = (items: unknown[] = []) => unique(items.map((item) => JSON.stringify(item))).sort();

function ourReading(root: Root): unknown {
  const { devices } = describeInputs(readAsUser(root).inputs, 'netplan');
  const facts = devices.map(({ id, match = {}, attributes, clients, acceptRa, linkLocal, whyNot, ...own }) => ({
    isForeign: Boolean(whyNot),
    match: [
      Object.keys(match).length === 1 && match.Name?.[0] === id ? undefined : match.Name,
      match.MACAddress,
      match.Driver,
    ],
    mtu: attributes[0]?.value,
    flags: [clients.length > 0, acceptRa?.value],
    linkLocal: setOf(linkLocal?.value ?? ['ipv6']),
    addresses: setOf(own.addresses.map(({ address }) => address)),
    routes: setOf(own.routes.map(({ to, table, words }) => [to, words?.metric, table])),
    rules: setOf(own.rules.map(({ words }) => [words.from, words.priority, words.fwmark])),
    names: setOf(own.names.map(({ value }) => value)),
  }));
  return Object.fromEntries(devices.map(({ id }, index) => [id, facts[index]]));
}

type Fields = Partial<Record<string, string>>;

/** A definition as `netplan get` prints it, with every scalar as text. */
interface Printed extends Partial<Record<'renderer' | 'mtu' | 'dhcp4' | 'accept-ra', string>> {
  match?: { name?: string; macaddress?: string; driver?: string | string[] };
  'link-local'?: string[];
  addresses?: string[];
  routes?: Fields[];
  'routing-policy'?: Fields[];
  nameservers?: Record<string, string[]>;
}

interface Network {
  renderer?: string;
  ethernets?: Record<string, Printed>;
}

function realReading({ renderer, ethernets = {} }: Network): unknown {
  const factsOf = (own: Printed) => ({
    isForeign: (own.renderer ?? renderer) === 'NetworkManager',
    match: [own.match?.name, own.match?.macaddress, own.match?.driver].map((value) => value && [value].flat()),
    mtu: own.mtu,
    flags: [own.dhcp4 === 'true', own['accept-ra'] && own['accept-ra'] === 'true'],
    linkLocal: setOf(own['link-local'] ?? ['ipv6']),
    addresses: setOf(own.addresses),
    routes: setOf(own.routes?.map(({ to, metric, table }) => [to, metric, table])),
    rules: setOf(own['routing-policy']?.map(({ from, priority, mark }) => [from, priority, mark])),
    names: setOf(Object.values(own.nameservers ?? {}).flat()),
  });
  return Object.fromEntries(Object.entries(ethernets).map(([id, own]) => [id, factsOf(own)]));
}

/** Holds our reading of generated roots against what `netplan get` prints for them. */
export async function compareNetplan(seed: number, count: number): Promise<Tally> {
  const roots = drawn(rootOf, seed, count);
  const answers = await askInSandbox<Network>(netplanSoftware, NETPLAN_GET, roots);
  return tallyOf(
    roots.map((input, index) => ({
      input,
      ours: ourReading(input),
      real: answers[index] && realReading(answers[index]),
    })),
  );
}
