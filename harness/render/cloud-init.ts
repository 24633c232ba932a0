import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../errors.ts';
import { guestFile } from '../host/paths.ts';
import type { Packaged, Software } from './renderer.ts';

export const cloudInitSoftware: Software = {
  name: 'cloud-init',
  sourceParts(folder) {
    if (existsSync(join(folder, 'cloudinit/net'))) return ['cloudinit'];
    throw new InputError(`${folder} is not a source tree of cloud-init: it has no cloudinit/net`);
  },
  setUp: (tree) => (tree ? `export PYTHONPATH=${tree}\${PYTHONPATH:+:$PYTHONPATH}` : ''),
};

export const cloudInit: Packaged = {
  uses: [cloudInitSoftware],
  manyInputs: false,
  driver: () => guestFile('cloud-init.py'),
};
