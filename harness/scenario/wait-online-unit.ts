export const UNIT = 'systemd-networkd-wait-online.service';

/** Where systemd looks for units. Of two files with one name, that in the earlier folder counts. */
export const UNIT_FOLDERS = [
  '/run/systemd/generator.early',
  '/etc/systemd/system',
  '/run/systemd/system',
  '/run/systemd/generator',
  '/usr/local/lib/systemd/system',
  '/usr/lib/systemd/system',
  '/lib/systemd/system',
  '/run/systemd/generator.late',
];

/** Whether a path is wait-online's unit or one of its drop-ins. */
export function isForWaitOnline(path: string): boolean {
  const [, folder = ''] = /^(.*)\/systemd-networkd-wait-online\.service(\.d\/[^/]+\.conf)?$/.exec(path) ?? [];
  return UNIT_FOLDERS.includes(folder);
}
