import { endianness } from 'node:os';
import type { Entry } from '../../kernel/grammar.ts';
import type { State } from '../../kernel/state.ts';
import { address } from '../../kernel/values.ts';
import type { Answer } from '../../sandbox/channel.ts';
import { lines, words } from '../../support/text.ts';

/** The links on which networkd's clients are at work. The kernel shows this, on every version, by their sockets. */
export interface Clients {
  /** A DHCPv4 client listens on a packet socket until it has a lease. */
  dhcp4: string[];
  /** A DHCPv6 client keeps its socket, so it counts until the link has a leased address. */
  dhcp6: string[];
  /** Not links but the sockets that listen for ARP, each of which starts by probing for an IPv4 address. */
  probes: string[];
  /** Those that have asked for a router, or heard one that advertised before they could. */
  soliciting: string[];
}

/** /proc prints an IPv6 address as four words in the machine's byte order. */
function readAddress(hex: string): string {
  const bytes = Buffer.from(hex, 'hex');
  const text = (endianness() === 'LE' ? bytes.swap32() : bytes).toString('hex');
  return address(text.replace(/.{4}(?!$)/g, '$&:'));
}

/** Reads what `print_clients` printed. */
export function readClients({ sections }: Answer, netns: string, { links, addresses }: State): Clients {
  const rows = (name: string) => lines(sections.get(`${name}.${netns}`) ?? '').map(words);
  const listening = rows('packet').flatMap(([, , , protocol, index]) => (protocol === '0800' ? Number(index) : []));
  const bound = rows('udp6').flatMap(([, local = '']) =>
    local.endsWith(':0222') ? readAddress(local.slice(0, 32)) : [],
  );
  const leased = addresses.filter(({ prefixlen, dynamic }) => prefixlen === '128' && dynamic).map(({ dev }) => dev);
  const served = addresses.filter(({ family, dynamic }) => family === 'inet6' && dynamic).map(({ dev }) => dev);
  // A VLAN has the link-local address of its parent, and /proc does not say on which of them a socket is.
  const hasSocket = ({ address: own, dev }: Entry) =>
    bound.filter((each) => each === own).length >
    addresses.filter((other) => other.address === own && other.dev !== dev && served.includes(other.dev)).length;
  return {
    dhcp4: links.filter(({ ifindex }) => listening.includes(ifindex)).map(({ ifname }) => ifname),
    dhcp6: addresses.filter((entry) => hasSocket(entry) && !leased.includes(entry.dev)).map(({ dev }) => String(dev)),
    probes: rows('packet').flatMap((row) => (row[3] === '0806' ? row.slice(-1) : [])),
    soliciting: rows('solicited').flat(),
  };
}
