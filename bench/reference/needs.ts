import { type ConfigFile, textOf } from '../../harness/scenario/files.ts';
import {
  allChecks,
  allCommands,
  allNics,
  allPeers,
  machineFiles,
  type Nic,
  peerFiles,
  type Scenario,
} from '../../harness/scenario/scenario.ts';
import type { Setting } from '../../harness/scenario/systemd/lines.ts';
import { allSettings } from '../../harness/scenario/systemd/search-path.ts';

/** What every kernel that runs containers has. Nothing here makes the host load a module that adds a link. */
const PLAIN_KINDS = /^(bridge|veth|macvlan|vxlan|tun|tap)$/;

const PLAIN_SECTIONS =
  /^(Match|Link|Network|Address|Route|NextHop|Neighbor|RoutingPolicyRule|DHCP\w*|IPv6\w+|NetDev|Peer|Bridge|Bridge[FM]DB|MACVLAN|VXLAN|Tun|Tap|LLDP|Resolve|Unit|Service|Install)$/;

const OF_THE_KERNEL = /^(VLANFiltering|VLANProtocol|DefaultPVID|IPMasquerade|NFTSet|TCPCongestionControlAlgorithm)$/;

const OF_THE_MACHINE = /^(Virtualization|KernelCommandLine|KernelVersion|Firmware|Architecture)$/;

const OF_A_CARD = /^(PermanentMACAddress|Driver|Path|Property|Kind|Virtualization|KernelCommandLine|Firmware)$/;

const PLAIN_PATHS = /^\/(etc|run|usr\/lib|lib)\/systemd\/(network\/|networkd\.conf)/;

/** netplan's rules for udev only name links. */
const isPlain = ([path, { rendered }]: [string, ConfigFile]) =>
  PLAIN_PATHS.test(path) || (rendered === true && /^\/(etc|run)\/(udev|netplan|NetworkManager)\//.test(path));

const PLAIN_SYSCTLS = /^net[./](ipv[46][./](conf|neigh)[./]|ipv4[./]ip_forward$)/;

/** A command with one of these words could reach beyond a container, or find that its kernel lacks something. */
const BEYOND_A_CONTAINER =
  /\b(modprobe|insmod|mount|unshare|nsenter|sysctl|date|dmesg|udevadm|tc|nft|ip6?tables\S*|wg|fou|l2tp|xfrm|tunnel|vlan\w*|encap|congctl|systemd-detect-virt)\b|\btype (?!bridge|veth|macvlan|vxlan)|\/proc\/sys|>\s*\/sys/;

/** The image's own files match these names only in a container. */
const CONTAINER_NAMES = /\b(host0|v[bez]-\w+)\b/;

const isBeyondContainer = ({ section, key, value }: Setting) =>
  !PLAIN_SECTIONS.test(section) ||
  OF_THE_KERNEL.test(key) ||
  (section === 'Match' && OF_THE_MACHINE.test(key)) ||
  (section === 'NetDev' && key === 'Kind' && !PLAIN_KINDS.test(value));

const asksForCard = ({ section, key, value }: Setting) =>
  section === 'Match' ? OF_A_CARD.test(key) : key === 'NamePolicy' || `${key}=${value}` === 'MACAddressPolicy=random';

/** The NICs that are virtio cards. The others are veth pairs. */
export function virtioNics(scenario: Scenario): Nic[] {
  const asked = allSettings(machineFiles(scenario)).some(asksForCard);
  return allNics(scenario).filter(({ kind }) => (kind ? kind === 'virtio' : asked));
}

/** Whether it has cards or files that only a boot would take notice of. */
export const needsBoot = (scenario: Scenario): boolean =>
  virtioNics(scenario).length > 0 || ![...scenario.files].every(isPlain);

/** Why a container would not be true to a machine, if it would not. */
export function whyVm(scenario: Scenario): string | undefined {
  const files = [...machineFiles(scenario), ...peerFiles(scenario)];
  const setting = allSettings(files).find(isBeyondContainer);
  const names = [...allNics(scenario).map(({ name }) => name), ...files.map(([, file]) => textOf(file))];
  return [
    scenario.backend === 'vm' && 'backend: vm',
    virtioNics(scenario).length > 0 && 'virtio NICs',
    setting && `[${setting.section}] ${setting.key}=${setting.value}`,
    files.find((file) => !isPlain(file) && !file[0].includes('/resolved.conf'))?.[0],
    allPeers(scenario).some(([, peer]) => peer.vlans) && "a peer's VLANs",
    allCommands(scenario).find((command) => BEYOND_A_CONTAINER.test(command)),
    allChecks(scenario).find(({ key, path }) => key === 'sysctl' && !PLAIN_SYSCTLS.test(String(path.at(-1))))?.text,
    CONTAINER_NAMES.exec(names.join(' '))?.[0],
  ].find((reason): reason is string => Boolean(reason));
}
