import type { RenderOptions } from '../config/render/render.ts';
import type { BackendName } from '../scenario/schema.ts';

/** How scenarios are run. The command line, the config file, the vitest plugin and `boot` all take these. */
export interface RunOptions extends RenderOptions {
  /** Images: versions, names, `all` or `host`. Default: `host` where it will do, else the newest image. */
  systemd?: string | number | (string | number)[] | undefined;
  backend?: BackendName | 'auto' | undefined;
  /** Takes no short cut. */
  realtime?: boolean | undefined;
}
