import { linkNamed } from '../../../kernel/state.ts';
import { isAddress } from '../../../kernel/values.ts';
import { isOff, timespanOf } from '../../../scenario/systemd-files.ts';
import type { Place } from '../../../support/errors.ts';
import { lookUp } from '../../../support/text.ts';
import { type Convert, number, same } from '../attribute-values.ts';
import { declareHardware } from './network.ts';
import { macOf, type Reading } from './section.ts';

const positive: Convert = (value) => /^[1-9]\d*$/.exec(value)?.[0];
const onOrOff: Convert = (value) => (isOff(value) ? '0' : '1');
const address: Convert = (value) => (isAddress(value) && !/^(0\.0\.0\.0|::)$/.test(value) ? value : undefined);
const time =
  (unitMs: number): Convert =>
  (value) => {
    const ms = timespanOf(value);
    return ms ? String(Math.round(ms / unitMs)) : undefined;
  };

const MODE = { Mode: ['mode', same] } satisfies Record<string, [string, Convert]>;

/** The main parameters, by section and key. */
// biome-ignore format: a table
const PARAMETERS: Record<string, Record<string, [attribute: string, Convert]>> = {
  VLAN: { Id: ['id', number], Protocol: ['protocol', same] },
  MACVLAN: MODE, MACVTAP: MODE, IPVLAN: MODE, IPVTAP: MODE,
  VRF: { Table: ['table', number], TableId: ['table', number] },
  Bridge: {
    STP: ['stp_state', onOrOff], Priority: ['priority', positive], VLANFiltering: ['vlan_filtering', onOrOff],
    ForwardDelaySec: ['forward_delay', time(10)], HelloTimeSec: ['hello_time', time(10)], MaxAgeSec: ['max_age', time(10)],
    AgeingTimeSec: ['ageing_time', time(10)], MulticastSnooping: ['mcast_snooping', onOrOff],
  },
  Bond: {
    ...MODE, TransmitHashPolicy: ['xmit_hash_policy', same], LACPTransmitRate: ['ad_lacp_rate', same],
    MIIMonitorSec: ['miimon', time(1)], ARPIntervalSec: ['arp_interval', time(1)], MinLinks: ['min_links', number],
    AdSelect: ['ad_select', same], FailOverMACPolicy: ['fail_over_mac', same], PrimaryReselectPolicy: ['primary_reselect', same],
  },
  VXLAN: {
    VNI: ['id', number], Id: ['id', number], Remote: ['remote', address], Local: ['local', address],
    DestinationPort: ['dstport', positive], TTL: ['ttl', positive], MacLearning: ['learning', onOrOff],
  },
  GENEVE: { Id: ['id', number], Remote: ['remote', address] },
  Tunnel: { Local: ['local', address], Remote: ['remote', address], TTL: ['ttl', positive] },
};

/** What the kernel calls a kind, where that is another name. These make no link of their own name at all. */
const KINDS: Record<string, string | null> = { tap: 'tun', fou: null, l2tp: null, wlan: null };

export function declareNetdev(reading: Reading): void {
  const { link, collector, context } = reading;
  const own = reading.merged('NetDev');
  const kind = own.value('Kind') ?? '';
  const declare = (place: Place, name: string, attributes: object | null) =>
    collector.declare(place, { links: { [name]: attributes } });
  const [name, shown] = [own.last('Name'), lookUp(KINDS, kind)];
  if (!name) return;
  for (const session of reading.each('L2TPSession')) {
    const setting = session.last('Name');
    if (setting) declare(session.placeOf(setting), context.nameOf(setting.value), null);
  }
  if (shown === null) {
    collector.skip(own.placeOf(name), `the ${kind} netdev ${link}`, 'it is not a link');
    return;
  }
  declare(own.placeOf(name), link, { kind: shown ?? kind });
  // One line tells that a link is missing.
  if (!linkNamed(context.state, link)) {
    reading.takeAll();
    return;
  }
  declareHardware(reading, own);
  for (const [heading, keys] of Object.entries(PARAMETERS)) {
    const section = reading.merged(heading);
    for (const [key, [attribute, convert]] of Object.entries(keys)) {
      const setting = section.last(key);
      const value = setting && convert(setting.value);
      if (setting && value) declare(section.placeOf(setting), link, { [attribute]: value });
      else if (setting) section.taken.delete(setting);
    }
  }
  const peer = reading.merged('Peer');
  const [other, mac] = [peer.last('Name'), macOf(peer.value('MACAddress') ?? '')];
  if (other) declare(peer.placeOf(other), context.nameOf(other.value), { kind, ...(mac && { address: mac }) });
}
