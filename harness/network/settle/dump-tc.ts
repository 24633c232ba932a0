import { CLASS_KINDS } from '../../kernel/tables/classes.ts';

/** What iproute2 says of a table that changed as it was read. */
export const INTERRUPTED = 'Dump was interrupted';

/**
 * `tc` lists the classes of one link at a time and does not name it. Only links with a qdisc that has classes are
 * asked, and one that has gone since makes the look start again.
 */
const listClasses = (tc: string) => `
  asked=
  while read -r _ kind _ _ link _; do
    [[ $kind =~ ^(${CLASS_KINDS.join('|')})$ && $asked != *"/$link/"* ]] || continue
    asked+=/$link/
    listed=$(${tc} class show dev "$link") || echo ${INTERRUPTED}
    while read -r noun kind id rest; do printf '%s\\n' "$noun $kind $id dev $link $rest"; done <<<"$listed"
  done <<<"$queues"`;

/** Lists a namespace's qdiscs, and its classes if they are wanted. Only `-raw` shows tbf's limit. */
export function tcScript(netns: string, withClasses: boolean): string {
  const tc = `at ${netns} tc -details -raw`;
  if (!withClasses) return `${tc} qdisc show`;
  return `(queues=$(${tc} qdisc show) || exit; printf '%s\\n' "$queues"${listClasses(tc)})`;
}
