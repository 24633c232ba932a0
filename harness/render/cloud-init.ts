import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../errors.ts';
import { guestFile } from '../host/paths.ts';
import { quote } from '../text.ts';
import type { Packaged } from './renderer.ts';

const SOURCE = '/run/netproof/source';

export const cloudInit: Packaged = {
  sourceParts(folder) {
    if (existsSync(join(folder, 'cloudinit/net'))) return ['cloudinit'];
    throw new InputError(`${folder} is not a source tree of cloud-init: it has no cloudinit/net`);
  },
  sourceTarget: SOURCE,
  manyInputs: false,
  script: (hasSource) =>
    `type python3 >/dev/null || return 70
    ${hasSource ? `PYTHONPATH=${SOURCE}` : ''} python3 -c ${quote(guestFile('cloud-init.py'))} /run/netproof/input/* /run/netproof/output`,
};
