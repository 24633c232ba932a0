import type { Permissions } from '../scenario/permissions.ts';
import type { Nic } from '../scenario/scenario.ts';

export interface RenderJob {
  inputs: string[];
  nics: Nic[];
}

/** What a renderer made of its input. It is plain data, so it can be cached. */
export interface Rendering {
  version?: string | undefined;
  /** By absolute path: the bytes in base64, or null for a link to /dev/null. */
  files: Record<string, string | null>;
  /** Of those files and of their folders, by absolute path. */
  permissions: Record<string, Permissions>;
  /** NICs that it renamed. */
  renamed: Record<string, string>;
  /** How it failed, if it did. A crash is a fault of its own, and never a refusal. */
  failure?: 'refused' | 'crashed' | undefined;
  /** Its own words. */
  said: string;
}

/** A renderer that comes with an image, and runs in a sandbox. */
export interface Packaged {
  /** What to pack from a folder given with `--renderer-source`. Throws if it is no such tree. */
  sourceParts(folder: string): string[];
  /** Where that is unpacked. */
  sourceTarget: string;
  manyInputs: boolean;
  /** Bash that renders the files in /run/netproof/input to /run/netproof/output, and writes /run/netproof/version. */
  script(hasSource: boolean): string;
}

/** What the script's exit status means, beside 0. Any other is a refusal. */
export const [CANNOT_RUN, NO_NETWORKD_RENDERER] = [70, 71];

export interface RendererSource {
  folder: string;
  /** A tar archive, the same for the same files. */
  archive: Buffer;
}

/** What is carried over: all that networkd or udev would read. */
export const isForNetworkd = (path: string): boolean =>
  /^\/(etc|run|lib|usr\/lib|usr\/local\/lib)\/(systemd\/(network\/|networkd\.conf)|udev\/rules\.d\/)/.test(path);
