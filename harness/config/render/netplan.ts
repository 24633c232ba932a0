import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../support/errors.ts';
import { guestFile } from '../../support/host/paths.ts';
import { CANNOT_RUN, type Packaged, type Software } from './renderer.ts';

const PROGRAMS = ['usr/sbin/netplan', 'usr/local/sbin/netplan'];

/** A tree's libraries and Python modules may be where its own distribution keeps them, so we look. */
const useTree = (tree: string) => `
  cp -a --remove-destination ${tree}/usr/. /usr/ || return ${CANNOT_RUN}
  [[ ! -d ${tree}/lib ]] || cp -a --remove-destination ${tree}/lib/. /lib/ || return ${CANNOT_RUN}
  export LD_LIBRARY_PATH=$(find ${tree} -name 'libnetplan.so*' -printf %h:)$LD_LIBRARY_PATH
  export PYTHONPATH=$(find ${tree} -path '*-packages/netplan' -printf %h:)$PYTHONPATH
  export NETPLAN_GENERATE_PATH=$(find ${tree} -type f -path '*/netplan/generate' -print -quit)
  [[ $NETPLAN_GENERATE_PATH ]] || unset NETPLAN_GENERATE_PATH
  export NETPLAN_CONFIGURE_PATH=$(find ${tree} -type f -path '*/netplan/configure' -print -quit)
  export NETPLAN_VERSION=$(find ${tree} -name netplan.pc -exec sed -n 's/^Version: //p' {} +)`;

const USE_PACKAGE = `export NETPLAN_VERSION=$(dpkg-query -W -f '\${Version}' netplan.io 2>/dev/null)`;

/** netplan asks udev and systemd to reload. Neither runs here, and their tools are slow to find that out. */
const NO_RELOADS = `
  local tool
  for tool in $(type -P udevadm systemctl); do ln -sf /bin/false $tool; done`;

/** Bash that makes the image's netplan ready, or that of a tree. */
export const setUpNetplan = (tree: string | undefined): string => (tree ? useTree(tree) : USE_PACKAGE);

export const netplanSoftware: Software = {
  name: 'netplan',
  sourceParts(folder) {
    if (PROGRAMS.some((path) => existsSync(join(folder, path))))
      return ['usr', 'lib'].filter((name) => existsSync(join(folder, name)));
    throw new InputError(
      `${folder} is not an installed tree of netplan: it has no ${PROGRAMS[0]}. "meson install --destdir" makes one`,
    );
  },
  setUp: (tree) => setUpNetplan(tree) + NO_RELOADS,
};

export const netplan: Packaged = {
  uses: [netplanSoftware],
  manyInputs: true,
  driver: () => guestFile('renderers/netplan.py'),
};
