/** A root file system whose files belong to root. It is made in the form that is asked for. */
export interface System {
  folder(): Promise<string>;
  /** An EROFS image. */
  disk(): Promise<string>;
}

/** All that the reference is built from. The caller knows where these are kept. */
export interface Parts {
  system: System;
  /** Mounted read-only, by name: `servers` with radvd and Kea, and each image that a step upgrades to. */
  others: Map<string, System>;
  /** A folder with `vmlinuz` and `modules.cpio`. */
  kernel(): Promise<string>;
  machineId: string;
  /** A folder that `make` fills once for each recipe. */
  keep(recipe: string, make: (folder: string) => Promise<void>): Promise<string>;
}

export const folderOf = (name: string): string => `/opt/images/${name}`;

/** The words that run a program of another image with that image's own libraries. */
export function programOf(name: string, path: string): string {
  const root = folderOf(name);
  const libraries = ['usr/lib', 'lib'].flatMap((top) =>
    ['$HOSTTYPE-linux-gnu', '$HOSTTYPE-linux-gnu/systemd', 'systemd'].map((below) => `${root}/${top}/${below}`),
  );
  const loader = `$(shopt -s nullglob; set -- ${root}/{usr/,}lib/$HOSTTYPE-linux-gnu/ld-linux*.so.?; echo $1)`;
  return `${loader} --library-path ${libraries.join(':')} ${root}${path}`;
}
