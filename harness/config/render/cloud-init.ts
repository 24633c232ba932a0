import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../support/errors.ts';
import { netplanSoftware } from './netplan.ts';
import { driverOf } from './python-driver.ts';
import type { Packaged, Software } from './renderer.ts';

export const cloudInitSoftware: Software = {
  name: 'cloud-init',
  sourceParts(folder) {
    if (existsSync(join(folder, 'cloudinit/net'))) return ['cloudinit'];
    throw new InputError(`${folder} is not a source tree of cloud-init: it has no cloudinit/net`);
  },
  setUp: (tree) => (tree ? `export PYTHONPATH=${tree}\${PYTHONPATH:+:$PYTHONPATH}` : ''),
};

const MODULES = { cloud_init_config: 'renderers/cloud-init-config.py' };

export const cloudInit: Packaged = {
  uses: [cloudInitSoftware],
  manyInputs: false,
  driver: () => driverOf('renderers/cloud-init.py', MODULES),
};

export const cloudInitNetplan: Packaged = {
  uses: [cloudInitSoftware, netplanSoftware],
  manyInputs: false,
  driver: () => driverOf('renderers/cloud-init-netplan.py', { ...MODULES, netplan_driver: 'renderers/netplan.py' }),
};
