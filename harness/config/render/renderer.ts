import type { Permissions } from '../../scenario/modes-and-owners.ts';
import type { Nic } from '../../scenario/scenario.ts';
import { isForWaitOnline } from '../../scenario/wait-online-unit.ts';

export interface RenderJob {
  inputs: string[];
  /** Of their files, where it is not `yaml`. It tells cloud-init's driver that they are OpenStack's data. */
  ending?: 'json';
  nics: Nic[];
}

/** What a renderer made of its input. It is plain data, so it can be cached. */
export interface Rendering {
  /** Ranges go by the number at its start. A second program may follow, as in `25.1 with netplan 1.1`. */
  version?: string | undefined;
  /** By absolute path: the bytes in base64, or null for a link to /dev/null. */
  files: Record<string, string | null>;
  /** Of those files and of their folders, by absolute path. */
  permissions: Record<string, Permissions>;
  /** If the input went through netplan: the files of /etc/netplan, in base64. */
  netplan?: Record<string, string> | undefined;
  /** Of a packaged renderer: the image and the trees that it ran from. It is no part of what is cached. */
  origin?: { image: string; sources: Sources };
  /** NICs that it renamed. */
  renamed: Record<string, string>;
  /** How it failed, if it did. A crash is a fault of its own, and never a refusal. */
  failure?: 'refused' | 'crashed' | undefined;
  /** Its own words. */
  said: string;
}

/** The name under which a sandbox asks for the root that has an image's renderers. */
export const renderersRoot = (image: string): string => `${image}-renderers`;

/** A package of an image, which `--renderer-source NAME=FOLDER` can stand in for. */
export interface Software {
  name: string;
  /** What to pack from that folder. Throws if it is no such tree. */
  sourceParts(folder: string): string[];
  /** Bash that runs once in a sandbox, before the driver is loaded. `tree` is where the source is, if there is one. */
  setUp(tree: string | undefined): string;
}

/** A renderer that comes with an image, and runs in a sandbox. */
export interface Packaged {
  uses: Software[];
  manyInputs: boolean;
  /** It comes from the image under test, unless another is asked for. */
  partOfSystemd?: boolean;
  /** Python for render-server.py. Its top level runs once, and its `render(inputs, output)` for each job. */
  driver(): string;
}

/** What a driver's exit status means, beside 0. Any other is a refusal. */
export const [CANNOT_RUN, NO_NETWORKD_RENDERER] = [70, 71];

export interface RendererSource {
  folder: string;
  /** A tar archive, the same for the same files. */
  archive: Buffer;
  digest: string;
}

/** By the name of the software that each stands in for. */
export type Sources = Record<string, RendererSource>;

/** What is carried over: all that networkd or udev would read, and the drop-ins of wait-online. */
export const isForNetworkd = (path: string): boolean =>
  isForWaitOnline(path) ||
  /^\/(etc|run|lib|usr\/lib|usr\/local\/lib)\/(systemd\/(network\/|networkd\.conf)|udev\/rules\.d\/)/.test(path);
