import type { PeerContext } from './context.ts';
import { startNames } from './dns.ts';
import { startDnsmasq } from './dnsmasq.ts';
import { startKea } from './kea.ts';
import { startNetworkd } from './networkd.ts';
import { startRadvd } from './radvd.ts';

/** A function gives the commands that start it, if the peer has it. */
export const SERVERS: Record<string, (context: PeerContext) => string[]> = {
  dnsmasq: startDnsmasq,
  names: startNames,
  kea: startKea,
  radvd: startRadvd,
  networkd: startNetworkd,
};

export const startServers = (context: PeerContext): string[] =>
  Object.values(SERVERS).flatMap((start) => start(context));
