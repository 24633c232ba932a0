import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../errors.ts';
import type { Packaged } from './renderer.ts';

const PROGRAMS = ['usr/sbin/netplan', 'usr/local/sbin/netplan'];

/** A tree's libraries and Python modules may be where its own distribution keeps them, so we look. */
const USE_TREE = `
  tree=/run/netproof/source
  cp -a --remove-destination $tree/usr/. /usr/ || return 70
  [[ ! -d $tree/lib ]] || cp -a --remove-destination $tree/lib/. /lib/ || return 70
  local -x LD_LIBRARY_PATH=$(find $tree -name 'libnetplan.so*' -printf %h:)$LD_LIBRARY_PATH
  local -x PYTHONPATH=$(find $tree -path '*-packages/netplan' -printf %h:)
  local -x NETPLAN_GENERATE_PATH=$(find $tree -type f -path '*/netplan/generate' -print -quit)
  [[ $NETPLAN_GENERATE_PATH ]] || unset NETPLAN_GENERATE_PATH
  find $tree -name netplan.pc -exec sed -n 's/^Version: //p' {} + >/run/netproof/version`;

export const netplan: Packaged = {
  sourceParts(folder) {
    if (PROGRAMS.some((path) => existsSync(join(folder, path))))
      return ['usr', 'lib'].filter((name) => existsSync(join(folder, name)));
    throw new InputError(
      `${folder} is not an installed tree of netplan: it has no ${PROGRAMS[0]}. "meson install --destdir" makes one`,
    );
  },
  sourceTarget: '/run/netproof/source',
  manyInputs: true,
  script: (hasSource) =>
    `${hasSource ? USE_TREE : `dpkg-query -W -f '\${Version}' netplan.io >/run/netproof/version 2>/dev/null`}
    install -D -m 600 -t /run/netproof/output/etc/netplan /run/netproof/input/*
    netplan generate --root-dir /run/netproof/output && return
    local status=$?
    netplan --help &>/dev/null || return 70
    return $status`,
};
