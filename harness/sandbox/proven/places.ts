import { shortName } from '../../kernel/networkd/paths.ts';
import { isForWaitOnline } from '../../scenario/wait-online-unit.ts';
import { kindsIn, type Use } from './use.ts';

export const PLACES = kindsIn({
  'file /etc/': 'systemd/network systemd/networkd.conf systemd/resolved.conf sysctl.d udev/rules.d',
  'file /run/': 'systemd/network systemd/networkd.conf sysctl.d udev/rules.d',
  'file /usr/local/lib/': 'systemd/network',
  'file /usr/lib/': 'systemd/network systemd/networkd.conf sysctl.d',
  'file /lib/': 'systemd/network',
  'file ': '/tmp wait-online key',
});

const KNOWN_PLACE =
  /^(\/etc|\/run|\/usr\/local\/lib|\/usr\/lib|\/lib)\/(systemd\/network|sysctl\.d|udev\/rules\.d|systemd\/\w+\.conf)(?=$|\/|\.d\/)|^\/tmp(?=\/)/;

/** These act when networkd starts, so they need an init but no whole boot. */
const DROP_IN_OF_NETWORKD = /\/systemd\/system\/systemd-networkd\.service\.d\/[^/]+\.conf$/;

/** PID 1 reads these at boot, whoever else names them. */
export const CREDENTIAL = /\/(credstore(\.encrypted)?|credentials)\//;

/** `keyFiles` are the paths that settings name. Whether networkd can read a key there is a matter of that setting. */
export function useOfPlace(path: string, keyFiles: string[]): Use {
  const isKey = keyFiles.includes(path) && !CREDENTIAL.test(path);
  const place = KNOWN_PLACE.exec(path)?.[0] ?? (isForWaitOnline(path) ? 'wait-online' : isKey ? 'key' : path);
  return {
    kind: `file ${place}`,
    name: `the file ${shortName(path)}`,
    otherwise: DROP_IN_OF_NETWORKD.test(path) ? 'units' : 'boot',
  };
}
