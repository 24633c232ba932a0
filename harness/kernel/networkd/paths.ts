export const NETWORK_FOLDER = '/etc/systemd/network';

export const shortName = (path: string): string =>
  path.startsWith(`${NETWORK_FOLDER}/`) ? path.slice(NETWORK_FOLDER.length + 1) : path;

/** Where /lib is a link to /usr/lib, networkd may name either. */
export const samePath = (a: string, b: string | null | undefined): boolean =>
  a.replace(/^\/usr/, '') === b?.replace(/^\/usr/, '');
