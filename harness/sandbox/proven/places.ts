import { shortName } from '../../kernel/networkd/paths.ts';
import { isForWaitOnline } from '../../scenario/wait-online-unit.ts';
import { kindsIn, type Use } from './use.ts';

export const PLACES = kindsIn({
  'file /etc/': 'systemd/network systemd/networkd.conf systemd/resolved.conf sysctl.d udev/rules.d',
  'file /run/': 'systemd/network systemd/networkd.conf sysctl.d udev/rules.d',
  'file /usr/local/lib/': 'systemd/network',
  'file /usr/lib/': 'systemd/network systemd/networkd.conf sysctl.d',
  'file /lib/': 'systemd/network',
  'file ': '/tmp wait-online key unread-by-netplan',
});

const KNOWN_PLACE =
  /^(\/etc|\/run|\/usr\/local\/lib|\/usr\/lib|\/lib)\/(systemd\/network|sysctl\.d|udev\/rules\.d|systemd\/\w+\.conf)(?=$|\/|\.d\/)|^\/tmp(?=\/)/;

/** These act when networkd starts, so they need an init but no whole boot. */
const DROP_IN_OF_NETWORKD = /\/systemd\/system\/systemd-networkd\.service\.d\/[^/]+\.conf$/;

/** PID 1 reads these at boot, whoever else names them. */
export const CREDENTIAL = /\/(credstore(\.encrypted)?|credentials)\//;

function placeOf(path: string, keyFiles: string[]): string {
  if (isForWaitOnline(path)) return 'wait-online';
  if (/^\/etc\/netplan\/[^/]+\.yml$/.test(path)) return 'unread-by-netplan';
  return KNOWN_PLACE.exec(path)?.[0] ?? (keyFiles.includes(path) && !CREDENTIAL.test(path) ? 'key' : path);
}

/** `keyFiles` are the paths that settings name. Whether networkd can read a key there is a matter of that setting. */
export function useOfPlace(path: string, keyFiles: string[]): Use {
  return {
    kind: `file ${placeOf(path, keyFiles)}`,
    name: `the file ${shortName(path)}`,
    otherwise: DROP_IN_OF_NETWORKD.test(path) ? 'units' : 'boot',
  };
}
