import ipaddr from 'ipaddr.js';
import { isAddress, isMac } from '../../../kernel/values.ts';
import { isOff } from '../../../scenario/systemd-files.ts';
import { lookUp } from '../../../support/text.ts';
import type { Collector, InputReader, MachineContext } from '../collector.ts';
import { declareLease } from '../lease.ts';
import { fieldsOf, type IpWord, readIp, type Word, wordsOf } from './kernel-command-line-words.ts';

interface Line {
  words: Word[];
  context: MachineContext;
  collector: Collector;
}

type Declare = (word: Word, line: Line) => void;

/** The DHCP clients that each method starts. */
const CLIENTS: Record<string, (4 | 6)[]> = { '': [], none: [], off: [], dhcp: [4], dhcp6: [6], on: [4], any: [4] };

const OTHER_NETWORK_WORD =
  /^(team|bootdev|BOOTIF|biosdevname|netroot|nfsroot|nfsaddrs|net\..*|ipv6\..*|rd\.(neednet|bootif|net\..*|znet.*|iscsi\..*))$/;

const valuesOf = ({ words }: Line, wanted: string) =>
  words.filter(({ key }) => key === wanted).map(({ value }) => value);
const listOf = (names: string) => names.split(',').filter(Boolean);
const namedLinks = (line: Line) => valuesOf(line, 'ip').flatMap((value) => readIp(value).link || []);

/** A word that names no link is for each NIC that no other word has taken. */
function otherNics(line: Line): string[] {
  const lower = ['bond', 'bridge', 'vlan'].flatMap((key) => valuesOf(line, key));
  const taken = [...namedLinks(line), ...lower.flatMap((value) => listOf(fieldsOf(value)[1] ?? ''))];
  return line.context.nics.map(({ link }) => link).filter((link) => !taken.includes(link));
}

function addressOf({ address, peer, mask }: IpWord): string {
  if (peer) return `within ${address} peer ${peer}`;
  const length =
    mask.includes('.') && ipaddr.IPv4.isValid(mask) ? ipaddr.IPv4.parse(mask).prefixLengthFromSubnetMask() : mask;
  return length === '' || length === null ? `within ${address}` : `${address}/${length}`;
}

const isSet = (address: string) => !/^(0\.0\.0\.0|::|)$/.test(address);

function declareDns({ place }: Word, address: string, link: string, { collector }: Line): void {
  collector.declare(place, { networkd: { [link]: { dns: [address] } } }, { link, among: true });
}

const declareIp: Declare = (word, line) => {
  const [{ place, text }, { context, collector }, ip] = [word, line, readIp(word.value)];
  const [links, clients] = [ip.link ? [ip.link] : otherNics(line), lookUp(CLIENTS, ip.method)];
  if (links.length === 0) collector.skip(place, text, 'every NIC is named by another word');
  if (!clients) collector.skip(place, `the method ${ip.method} in ${text}`);
  if (ip.hostname) collector.skip(place, `the host name in ${text}`);
  if (ip.rest?.length) collector.skip(place, `${ip.rest.join(':')} in ${text}`);
  const dns = !isOff(valuesOf(line, 'rd.peerdns').at(-1) || '1');
  for (const link of links) {
    if (isSet(ip.address)) collector.declare(place, { addresses: [`${addressOf(ip)} dev ${link}`] }, { link });
    if (isSet(ip.gateway)) collector.declare(place, { routes: [`default via ${ip.gateway} dev ${link}`] }, { link });
    if (ip.mtu) collector.declare(place, { links: { [link]: { mtu: ip.mtu } } });
    if (ip.mac) collector.declare(place, { links: { [link]: { address: ip.mac } } });
    for (const address of ip.dns ?? []) declareDns(word, address, link, line);
    for (const family of clients ?? [])
      declareLease({ place, link, family, route: { wanted: true }, dns }, context, collector);
  }
};

const declareNameserver: Declare = (word, line) => {
  const [address, all] = [word.value.replace(/[[\]]/g, ''), valuesOf(line, 'ip').some((value) => !readIp(value).link)];
  const links = [...new Set([...namedLinks(line), ...(all ? otherNics(line) : [])])];
  if (links.length === 0 || !isAddress(address))
    line.collector.skip(word.place, word.text, 'it gives no link an address to ask');
  else for (const link of links) declareDns(word, address, link, line);
};

const declareRoute: Declare = ({ place, value }, { collector }) => {
  const [to, gateway, link] = fieldsOf(value);
  const route = [to, gateway && `via ${gateway}`, link && `dev ${link}`].filter(Boolean).join(' ');
  collector.declare(place, { routes: [route] }, { link: link || undefined });
};

const declareVlan: Declare = ({ place, value }, { collector }) => {
  const [name = '', parent] = fieldsOf(value);
  const id = /\d+$/.exec(name)?.[0];
  collector.declare(place, {
    links: { [name]: { kind: 'vlan', ...(id && { id: String(Number(id)) }), ...(parent && { link: parent }) } },
  });
};

/** A bond or a bridge. With no value, dracut has a name and ports of its own for each. */
const declareMaster =
  (defaults: string): Declare =>
  ({ place, key: kind, value, text }, { collector }) => {
    const [name = '', ports = '', options = '', mtu] = fieldsOf(value || defaults);
    collector.declare(place, { links: { [name]: { kind, ...(mtu && { mtu }) } } });
    for (const port of listOf(ports)) collector.declare(place, { links: { [port]: { master: name } } });
    for (const option of listOf(options)) {
      const [, key, setting] = /^(mode(?==\D)|xmit_hash_policy(?==\D)|miimon)=(.+)$/.exec(option) ?? [];
      if (key) collector.declare(place, { links: { [name]: { [key]: setting } } });
      else collector.skip(place, `${option} in ${text}`);
    }
  };

const declareName: Declare = ({ place, value, text }, { context, collector }) => {
  const [name = '', ...octets] = fieldsOf(value);
  const mac = octets.join(':').toLowerCase();
  if (isMac(mac) && context.nics.some((nic) => nic.mac === mac)) collector.declare(place, { links: [name] });
  else collector.skip(place, text, 'no NIC has that MAC');
};

const WORDS: Record<string, Declare> = {
  ip: declareIp,
  nameserver: declareNameserver,
  'rd.route': declareRoute,
  'rd.peerdns': ({ place, text }, line) => {
    if (!valuesOf(line, 'ip').some((value) => lookUp(CLIENTS, readIp(value).method)?.includes(4)))
      line.collector.skip(place, text, 'no link asks for a DHCPv4 lease');
  },
  vlan: declareVlan,
  bond: declareMaster('bond0:eth0,eth1'),
  bridge: declareMaster('br0:eth0'),
  ifname: declareName,
};

/** Reads a kernel command line as dracut.cmdline(7) describes it. Words that are not about the network are passed over. */
export const readKernelCommandLine: InputReader = (inputs, context, collector) => {
  const line = { words: inputs.flatMap(wordsOf), context, collector };
  for (const word of line.words) {
    const declare = lookUp(WORDS, word.key);
    if (declare) declare(word, line);
    else if (OTHER_NETWORK_WORD.test(word.key)) collector.skip(word.place, word.text);
  }
};
