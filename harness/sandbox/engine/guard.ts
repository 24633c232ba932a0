import { execa } from 'execa';
import { ownerName } from '../../support/host/process-owner.ts';
import { scratch } from '../../support/host/temporary-folders.ts';
import { type Engine, OWNER_LABEL } from './engine.ts';

/** A line means that all is well. If our end just closes, it lets a service of ours end, then removes our containers. */
const GUARD = `read -r _ && exit
  [ -z "$1" ] || tail -s 0.1 --pid="$1" -f /dev/null
  label=$2; shift 2
  "$@" ps --all --quiet --filter "label=$label" | xargs -r "$@" rm --force`;

/**
 * A running container ends with its channel. This is for one that we leave half started, and lasts until it is
 * disposed of. A folder tells the next run to look for it. Podman keeps processes and mounts even for such a one, so
 * there a guard removes it at once.
 */
export function guardContainer({ podman, servicePid }: Engine): AsyncDisposable {
  const reminder = scratch('container', { outlastsExit: true });
  const args = podman && ['-c', GUARD, '-', String(servicePid ?? ''), `${OWNER_LABEL}=${ownerName()}`, ...podman];
  const guard =
    args && execa('sh', args, { cwd: '/', detached: true, reject: false, stdio: ['pipe', 'ignore', 'ignore'] });
  return {
    async [Symbol.asyncDispose]() {
      guard?.stdin.end('\n');
      await Promise.all([guard, reminder[Symbol.asyncDispose]()]);
    },
  };
}
