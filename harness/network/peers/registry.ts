import type { PeerContext } from './context.ts';
import { startNames } from './dns.ts';
import { startDnsmasq } from './dnsmasq.ts';
import { forgetDelegations, startKea } from './kea.ts';
import { startNetworkd } from './networkd.ts';
import { startRadvd } from './radvd.ts';

/** By the name that the agent knows each by. A function gives the commands that start it, if the peer has it. */
export const SERVERS: Record<string, (context: PeerContext) => string[]> = {
  dnsmasq: startDnsmasq,
  names: startNames,
  kea: startKea,
  radvd: startRadvd,
  networkd: startNetworkd,
};

export const startServers = (context: PeerContext): string[] =>
  Object.values(SERVERS).flatMap((start) => start(context));

export const stopServers = (netns: string): string[] => [
  forgetDelegations(netns),
  ...Object.keys(SERVERS).map((name) => `end ${name}.${netns}`),
];
