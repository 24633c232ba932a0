import type { Files } from '../scenario/files.ts';
import { allSettings, globMatches, type Setting, whereIs } from '../scenario/units.ts';
import { words } from '../text.ts';
import type { Wish } from './layout.ts';

/** Whether a [Match] key asks for hardware that no sandbox has. */
function cannotBeMet({ section, key, value }: Setting): boolean {
  if (section !== 'Match' || /^(!|$)/.test(value)) return false;
  if (key === 'Type') return words(value).every((type) => /^(wlan|wwan|infiniband|can|ppp)$/.test(type));
  if (key === 'Driver') {
    const drivers = ['virtio_net', 'veth', 'bridge', 'bonding', 'dummy', 'tun', 'wireguard', 'vxlan', 'vrf', '802.1Q'];
    return !words(value).some((glob) => drivers.some((driver) => globMatches(glob, driver)));
  }
  if (key === 'Path') return words(value).every((path) => /usb|^platform-|^pci-0000:(?!00)\w\w:/.test(path));
  return /^(WLANInterfaceType|SSID|BSSID)$/.test(key);
}

/** Notes on what cannot be tried, or will not be read as it was meant. */
export function caveatsOf(files: Files, wishes: Wish[]): string[] {
  const ofSettings = allSettings(files).flatMap((setting) => {
    const { path, line, key, value } = setting;
    const where = whereIs(files, path, line);
    const comment = key !== 'Description' && /\s([#;].*)/.exec(value)?.[1];
    if (comment)
      return `${where}: networkd has no comments at the end of a line, so it reads "${comment}" as part of ${key}=`;
    return cannotBeMet(setting) ? `${where}: no NIC in a sandbox can meet ${key}=${value}` : [];
  });
  const ofWishes = wishes.flatMap(({ wireless, drivers = [], because }) => [
    ...(wireless
      ? [`a wired NIC stands in for the wireless one of ${because}: access points and passwords cannot be tried`]
      : []),
    ...(drivers.length > 0 && !drivers.some((glob) => globMatches(glob, 'virtio_net'))
      ? [`${because}: no NIC in a sandbox has the driver ${drivers.join(' or ')}`]
      : []),
  ]);
  return [...ofSettings, ...ofWishes];
}
