import type { Post } from './context.ts';
import { startNames } from './dns.ts';
import { startDnsmasq } from './dnsmasq.ts';
import { forgetDelegations, startKea } from './kea.ts';
import { startNetworkd } from './networkd.ts';
import { startRadvd } from './radvd.ts';

/** By the name that the agent knows each by. A function gives the commands that start it, if the peer has it. */
const SERVERS: Record<string, (post: Post) => string[]> = {
  dnsmasq: startDnsmasq,
  names: startNames,
  kea: startKea,
  radvd: startRadvd,
  networkd: startNetworkd,
};

export const startServers = (post: Post): string[] => Object.values(SERVERS).flatMap((start) => start(post));

export const stopServers = (site: string): string[] => [
  forgetDelegations(site),
  ...Object.keys(SERVERS).map((name) => `end ${name}.${site}`),
];
