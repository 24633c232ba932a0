import { InputError, type Place } from '../../support/errors.ts';
import { didYouMean } from '../../support/text.ts';

/** An error fails a check. A warning does so only under `--strict`. */
export type Level = 'error' | 'warning';

const error = (kind: string, meaning: string) => ({ level: 'error' as Level, kind, meaning });
const warning = (kind: string, meaning: string) => ({ level: 'warning' as Level, kind, meaning });

/**
 * The stable code of each finding, with its level, the broader word that reports call its `kind`, and what the manual
 * says of it. A code is never renamed, since users' files name it. All that a proved cause accounts for has the code
 * of that cause, and keeps its own kind.
 */
// biome-ignore format: a table
export const CODES_BY_TOPIC = {
  lacking: {
    'gateway-unreachable': error('missing',
      'Nothing on the link leads to the gateway. Give the link an address in its network, a route to it, or `GatewayOnLink=yes`.'),
    'no-carrier': error('missing', 'The link has no carrier, so networkd sets no address or route on it.'),
    'file-unreadable': error('missing', 'The mode or owner of a file, a drop-in or a key keeps networkd out.'),
    'port-in-use': error('link', 'A tunnel cannot come up, because another has its UDP port.'),
    'link-down': error('link', 'The kernel refuses to bring the link up, for the reason that is quoted.'),
    'prefix-not-delegated': error('missing',
      'The link is to get a part of a delegated prefix, but no uplink asks for one, or the prefix has no such subnet.'),
    'lost-by-renderer': error('missing',
      'The input declares it, and the files that netplan or cloud-init wrote do not.'),
    'address-missing': error('missing', 'The machine lacks the address, or the lease.'),
    'route-missing': error('missing', 'The machine lacks the route, or has it with other attributes.'),
    'rule-missing': error('missing', 'The machine lacks the routing policy rule.'),
    'entry-missing': error('missing',
      "Another of the kernel's tables lacks the entry, such as a nexthop or a neighbour."),
    'link-missing': error('expected', 'There is no link of that name.'),
    'wrong-value': error('expected',
      'A value of the link, such as its MTU, master, name servers or a sysctl, is not the declared one.'),
    'not-switched-off': error('present', 'The machine has something that the line switches off.'),
  },
  daemons: {
    'link-failed': error('link', 'networkd gave up on the link. What the link lacks has this code too.'),
    'never-settles': error('unsettled',
      'networkd never finishes configuring the link. What the link lacks has this code too.'),
    'networkd-crashed': error('crash', 'networkd ended while it applied the configuration.'),
    'networkd-warning': warning('link',
      'networkd could not apply a setting of a link, said so without naming a file, and carried on.'),
    'step-failed': error('step', 'A step of the scenario that was checked could not be taken.'),
    'renderer-refused': error('renderer', 'The renderer refused its input.'),
    'renderer-crashed': error('renderer', 'The renderer crashed on its input.'),
    'renderer-warning': warning('renderer', 'netplan or cloud-init took the input, but warned of it.'),
    'boot-hangs': error('hangs', 'The boot would wait for this link until systemd-networkd-wait-online times out.'),
    'boot-may-wait': warning('hangs', 'The boot requires a link that its own file does not bring up.'),
  },
  files: {
    'line-ignored': error('ignored',
      'This version of networkd or udev complains of the line, the section or the file, and passes over it.'),
    'input-ignored': error('ignored', 'cloud-init would pass over this file or key.'),
    'value-overwritten': error('replaced',
      'A later line of the same file overwrites the value. A drop-in may overwrite a value without a finding.'),
    'file-unused': error('unused',
      'The file never takes effect, because of its name or an earlier file. A fallback, which matches more than that file does, may go unused.'),
    'file-not-loaded': error('unused',
      'The file has changed since networkd read it. It takes a reload or a restart.'),
    'setting-unused': error('unused',
      'The setting never takes effect, because its link is unmanaged or another definition takes the NIC.'),
    'netdev-missing': error('unused',
      "The file is for a link that looks like a VLAN, or like a misspelling of a netdev's name, and no `.netdev` file makes it."),
    'networkd-masked': error('unused', "networkd's service is masked, so none of its files takes effect."),
    deprecated: warning('ignored',
      'The spelling is old but works, or the key is retired. If the machine lacks something for that, it is an error instead.'),
    'line-redundant': warning('ignored',
      'networkd passes over the line or the section, but it is empty, means nothing there, asks for the default, or repeats a line that counts.'),
    'file-redundant': warning('unused',
      'The file never takes effect, but it has no settings, or adds nothing to the file that is used in its place.'),
    'link-unmanaged': warning('unused',
      'A `.link` file names a NIC that no `.network` file is for, while one is for a name that no `.link` file gives.'),
    'value-assumed': warning('ignored',
      'networkd had to complete or correct the value, such as an address with no prefix length.'),
    'setting-overruled': warning('replaced',
      'Two settings conflict, and networkd drops this one for the other. Or a later sysctl switches forwarding off again.'),
  },
  traffic: {
    'neighbour-unreachable': error('traffic',
      'The machine does not reach a host on one of its own networks, as when two LANs have one subnet.'),
    'no-answer': error('traffic',
      "A host gets no answer from one of the machine's addresses, or no router advertisement."),
    'route-dead-end': error('traffic',
      'Packets that follow the route reach no host beyond it. It lacks a gateway, or no host on that link can have its address.'),
    'no-default-route': error('traffic',
      'A route to `0.0.0.0` or `::` lacks its `/0`, or the machine hands out a delegated prefix and has no default route for it.'),
    'lease-unusable': error('traffic',
      "A client of the machine's DHCP server gets no lease, not its static lease, or one that it cannot use."),
    'frames-not-carried': error('traffic',
      "A link's frames reach no wire, or a bridge does not pass frames between two ports."),
    'not-forwarded': error('traffic',
      "The link is to forward or to masquerade, and its hosts' packets do not get through."),
    'tunnel-drops': error('traffic',
      'The tunnel drops packets that are routed into it, or the route to its other end leads into itself.'),
    'ambiguous-route': warning('traffic',
      'Two routes to one destination have one metric, so which is used is left to chance.'),
    'shadowed-route': warning('traffic',
      "A route leads nowhere beside one that works, or a rule takes the packets for the uplink's own network elsewhere."),
    'rule-without-effect': warning('traffic',
      'The rule changes the way of no packet. Its table is empty, an earlier rule goes first, or its source is unknown.'),
    'table-without-rule': warning('traffic', "No rule leads to the route's table."),
    'asymmetric-reply': warning('traffic',
      'An answer leaves by another link than the one that the request came in on.'),
    'name-server-unreachable': warning('traffic',
      "No route leads to any of the link's name servers. Usually the gateway is missing."),
    'endpoint-unreachable': warning('traffic',
      "No route leads to a tunnel's other end, that is the machine itself, or the reverse path filter drops what it sends."),
    'peer-not-routed': warning('traffic',
      'A WireGuard peer is allowed a network to which no route leads through the tunnel. networkd adds none without `RouteTable=`.'),
    'one-way-forwarding': warning('traffic', 'Packets are forwarded in one direction only.'),
    'forwarding-off': warning('traffic',
      'The machine tells its clients that it is their router, and does not forward.'),
    'not-translated': warning('traffic',
      'Packets leave untranslated, although `IPMasquerade=` stands on the uplink, on another LAN or for the other family.'),
    'not-announced': warning('traffic',
      'A setting of the DHCP server or of the router advertisements does not reach the hosts.'),
    'no-prefix': warning('traffic',
      'The router advertises no /64 from which a host could make an address, and does not send it to DHCPv6.'),
    'bridge-down': warning('traffic', 'The bridge has ports, but no `.network` file brings it up.'),
    'vlans-not-filtered': warning('traffic',
      '`[BridgeVLAN]` has no effect, because the bridge has `VLANFiltering=` off.'),
    'vlan-one-way': warning('traffic', "A port's untagged VLAN is on no other port, or goes out tagged."),
    'mtu-mismatch': warning('traffic', "A frame of the link's MTU does not pass a NIC below it."),
  },
  disturbances: {
    'lost-on-restart': warning('lost', 'The machine differs after networkd is restarted.'),
    'lost-on-reload': warning('lost', 'The machine differs after networkd is reloaded, with no file changed.'),
    'lost-on-reconfigure': warning('lost',
      'The machine differs after `networkctl reconfigure` is run for all managed links.'),
    'lost-on-link-down': warning('lost',
      'The machine differs after a managed link that is up is set down, and then up.'),
    'lost-on-replug': warning('lost', 'The machine differs after a cable is pulled, and then plugged in.'),
    'lost-on-renewal': warning('lost', 'The machine differs after the DHCPv4 leases are renewed.'),
    'lost-on-late-cable': warning('lost',
      'The machine differs after it boots with its cables out, and they are then plugged in.'),
  },
  change: {
    'not-applied': error('unapplied',
      'A fresh boot has what the line declares, and the changed machine does not. The finding says what would help.'),
    'cut-off': error('traffic',
      'A host of `--keep-reachable` no longer reaches the machine, after the change or at the next boot.'),
    'gateway-untried': warning('traffic',
      'A host of `--keep-reachable` is answered through a gateway that the machine did not use before, and that may not exist.'),
    'left-over': warning('left',
      'The changed machine differs from a fresh boot in something that no line declares, such as an MTU that was removed.'),
  },
};

const { lacking, daemons, files, traffic, disturbances, change } = CODES_BY_TOPIC;

export const CODES = { ...lacking, ...daemons, ...files, ...traffic, ...disturbances, ...change };

export type Code = keyof typeof CODES;

/** A code as the user has written it. */
export function codeNamed(name: string, place?: Place): Code {
  if (Object.hasOwn(CODES, name)) return name as Code;
  const hint = didYouMean(name, Object.keys(CODES)) || '; a finding shows its code in brackets';
  throw new InputError(`no finding has the code "${name}"${hint}`, place);
}
