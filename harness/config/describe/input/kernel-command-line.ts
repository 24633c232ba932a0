import { cidrOf, isAddress, isUnspecified, switchOf } from '../../../kernel/values.ts';
import type { RenderInput } from '../../../scenario/scenario.ts';
import type { Given, Source } from '../../../support/errors.ts';
import { macOf } from '../../../support/scalars.ts';
import { lookUp } from '../../../support/text.ts';
import { type Description, type Device, nameOf, newDevice, plainClient, sourceOf } from '../description.ts';
import { addParameters } from '../parameters.ts';

/** One word of a kernel command line. Colons part its fields, except within the brackets around an IPv6 address. */
interface Word extends Source {
  key: string;
  fields: string[];
}

const wordsOf = ({ text, origin }: RenderInput): Word[] =>
  [...text.matchAll(/(?:[^\s"]|"[^"]*"?)+/g)].map((match) => {
    const label = match[0].replaceAll('"', '');
    const [key = '', ...value] = label.split('=');
    const fields = value.join('=').split(/:(?![^[]*\])/);
    const line = origin.line + text.slice(0, match.index).split('\n').length - 1;
    return { place: { ...origin, line }, label, key, fields: fields.map((field) => field.replace(/[[\]]/g, '')) };
  });

/** The DHCP clients that each method starts. */
const CLIENTS: Record<string, (4 | 6)[]> = { '': [], none: [], off: [], dhcp: [4], dhcp6: [6], on: [4], any: [4] };

const OTHER_NETWORK_WORD =
  /^(team|bootdev|BOOTIF|biosdevname|netroot|nfsroot|nfsaddrs|net\..*|ipv6\..*|rd\.(neednet|bootif|net\..*|znet.*|iscsi\..*))$/;

const givenBy = (word: Word, value: string): Given => ({ ...sourceOf(word), value });

const listOf = (names = '') => names.split(',').filter(Boolean);

/** The links that the words speak of, by name. `*` is each NIC that no word names. */
class Line {
  readonly description: Description = { devices: [], routes: [], names: [], remarks: [] };
  readonly addressed = new Set<Device>();

  device(id: string, word: Word): Device {
    const known = this.description.devices.find((device) => device.id === id);
    const others = id === '*' ? { match: { Name: ['*'] }, sortsAs: '~' } : {};
    const device = known ?? newDevice(id, word, { because: `${word.key}=`, ...others });
    if (!known) this.description.devices.push(device);
    return device;
  }

  skip(word: Word, part: string): void {
    this.description.remarks.push({ place: word.place, label: `${part} in ${word.label}` });
  }
}

/** The three forms of dracut.cmdline(7): a method, a link with a method, or all seven fields. */
function readIp(word: Word, line: Line): void {
  const [first = ''] = word.fields;
  const leftOut = word.fields.length === 1 ? 6 : first && !isAddress(first) ? 5 : 0;
  const fields = [...Array<string>(leftOut).fill(''), ...word.fields];
  const [host, peer, via, mask, hostname, link, method = '', ...tail] = fields;
  const [device, source] = [line.device(link || '*', word), sourceOf(word)];
  line.addressed.add(device);
  const address = mask ? (cidrOf(`${host}/${mask}`) ?? `${host}/${mask}`) : String(host);
  if (host && !isUnspecified(host)) device.addresses.push({ ...source, address, peer: peer || undefined });
  if (via && !isUnspecified(via)) device.routes.push({ ...source, to: 'default', via });
  for (const family of lookUp(CLIENTS, method) ?? [])
    device.clients.push({ ...plainClient(family, word), ...(family === 6 && { uses: {} }) });
  device.needsRouter ||= /^(auto6|either6)$/.test(method);
  if (!lookUp(CLIENTS, method)) line.skip(word, `the method ${method}`);
  if (hostname) line.skip(word, 'the host name');
  const [mtu = '', ...octets] = tail;
  const mac = macOf(octets.join(':'));
  if (/^\d*$/.test(mtu) && (mac || !octets.join(''))) {
    if (mtu) device.attributes.push({ ...givenBy(word, mtu), key: 'mtu' });
    if (mac) device.attributes.push({ ...givenBy(word, mac), key: 'address' });
    return;
  }
  const dns = tail.slice(0, 2).filter(isAddress);
  const rest = tail.filter((field) => field && !dns.includes(field));
  device.names.push(...dns.map((server) => nameOf('dns', givenBy(word, server))));
  if (rest.length > 0) line.skip(word, rest.join(':'));
}

/** A VLAN, a bond or a bridge. With no value, dracut has a name and ports of its own for the last two. */
const readVirtual = (defaults: string[]) => (word: Word, line: Line) => {
  const [name = '', lower, options, mtu] = word.fields[0] ? word.fields : defaults;
  const device = Object.assign(line.device(name, word), sourceOf(word), { kind: word.key });
  const below = listOf(lower).map((id) => givenBy(word, line.device(id, word).id));
  Object.assign(device, word.key === 'vlan' ? { parent: below[0] } : { ports: below });
  if (mtu) device.attributes.push({ ...givenBy(word, mtu), key: 'mtu' });
  const id = word.key === 'vlan' ? [`id=${Number(/\d+$/.exec(name)?.[0])}`] : [];
  const left = new Set([...id, ...listOf(options)]);
  addParameters(device, (_key, names) => {
    const option = [...left].find((each) => names.includes(each.replaceAll('_', '-').replace(/=.*/, '')));
    return option && left.delete(option) ? givenBy(word, option.replace(/.*?=/, '')) : undefined;
  });
  for (const option of left) line.skip(word, option);
};

/** In the order in which they are read: the last two are for the links that `ip=` has named. */
const WORDS: Record<string, (word: Word, line: Line) => void> = {
  ip: readIp,
  vlan: readVirtual([]),
  bond: readVirtual(['bond0', 'eth0,eth1']),
  bridge: readVirtual(['br0', 'eth0']),
  ifname(word, line) {
    const [name = '', ...octets] = word.fields;
    const match = { MACAddress: [macOf(octets.join(':')) ?? ''] };
    Object.assign(line.device(name, word), { match, name: givenBy(word, name), because: word.label });
  },
  'rd.route'({ fields: [to, via, dev], ...word }, line) {
    line.description.routes.push({ ...sourceOf(word), to, via: via || undefined, dev: dev || undefined });
  },
  nameserver(word, { addressed, description }) {
    const server = word.fields.join(':');
    if (addressed.size === 0 || !isAddress(server))
      description.remarks.push({ ...sourceOf(word), why: 'it gives no link an address to ask' });
    else for (const device of addressed) device.names.push(nameOf('dns', givenBy(word, server)));
  },
  'rd.peerdns'(word, { addressed, description }) {
    const clients = [...addressed].flatMap((device) => device.clients).filter(({ family }) => family === 4);
    for (const client of clients)
      client.uses = { dns: { ...sourceOf(client), value: switchOf(word.fields[0] ?? '') ?? '1' } };
    if (clients.length === 0) description.remarks.push({ ...sourceOf(word), why: 'no link asks for a DHCPv4 lease' });
  },
};

/** Reads a kernel command line as dracut.cmdline(7) describes it. Words that are not about the network are passed over. */
export function describeCommandLine(inputs: RenderInput[]): Description {
  const [line, words] = [new Line(), inputs.flatMap(wordsOf)];
  const isLate = ({ key }: Word) => Number(key === 'nameserver' || key === 'rd.peerdns');
  for (const word of words.toSorted((a, b) => isLate(a) - isLate(b))) {
    lookUp(WORDS, word.key)?.(word, line);
    if (OTHER_NETWORK_WORD.test(word.key)) line.description.remarks.push(sourceOf(word));
  }
  return line.description;
}

/** Whether a text is words and not YAML, and one of them is about the network. */
export function isCommandLine(text: string): boolean {
  const rows = text.split('\n').filter((row) => /^\s*[^\s#]/.test(row));
  if (rows.some((row) => /^\s*([\w-]+:(\s|$)|[[{])/.test(row))) return false;
  const words = rows.flatMap((row) => wordsOf({ text: row, origin: { file: '', line: 1 } }));
  return words.some(({ key, fields }) => lookUp(WORDS, key) && fields.join(''));
}
