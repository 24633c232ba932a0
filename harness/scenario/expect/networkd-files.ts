import { shortName } from '../../kernel/networkd/paths.ts';
import { linkNamed } from '../../kernel/state.ts';
import { RUN } from '../../support/host/paths.ts';
import { lookUp } from '../../support/text.ts';
import type { Claim, Finding } from './check.ts';
import { show } from './links.ts';
import { cannotTell } from './networkd-status.ts';
import { namedBy, same } from './networkd-values.ts';

function fileClaim(link: string, key: string, expected: string | null, absent: boolean) {
  const claim = {
    text: `${link} ${key} ${show(expected)}`,
    path: [link, key],
    written: expected,
    link,
    named: namedBy('file', expected, absent),
  };
  const compare = (actual: string | null): Finding => ({
    holds: same('file', expected, actual, absent),
    actual: [`${link} ${key} ${show(actual)}`],
    replacement: actual && shortName(actual),
  });
  return { claim, compare };
}

/** udev keeps the file in its database, on every version. */
const UDEV_RECORDS = `if [[ $UDEV ]]; then grep -H -e ^E:ID_NET_LINK_FILE= -e ^I: /run/udev/data/n* /dev/null; else echo no udev; fi`;

export function linkFile(link: string, expected: string | null, absent: boolean): Claim {
  const { claim, compare } = fileClaim(link, 'link-file', expected, absent);
  return {
    ...claim,
    probe: { command: UDEV_RECORDS, builtin: true },
    test({ state, answer }) {
      if (answer.stdout.startsWith('no udev')) return cannotTell('no udev runs here, so no .link file is read');
      const record = `/run/udev/data/n${linkNamed(state, link)?.ifindex}:`;
      if (!answer.stdout.includes(record)) return { holds: 'unknown', actual: [`udev knows no link ${link}`] };
      return compare(new RegExp(`^${record}E:ID_NET_LINK_FILE=(.+)`, 'm').exec(answer.stdout)?.[1] ?? null);
    },
  };
}

const SINCE = 257;

/** The version, and the lines of the state files of the networkd in this network namespace. */
const NETDEV_RECORDS = `(cd /run/systemd/netif
for netns in ${RUN}/*/ns; do [[ ! $netns -ef /proc/self/ns/net ]] || cd "\${netns%ns}run/netif"; done
networkctl --version; grep -r -e ^NETDEV_FILE= -e ^ADMIN_STATE= links)`;

export function netdevFile(link: string, expected: string | null, absent: boolean): Claim {
  const { claim, compare } = fileClaim(link, 'netdev-file', expected, absent);
  return {
    ...claim,
    probe: { command: NETDEV_RECORDS, builtin: true },
    test({ state, answer }) {
      // An older networkd leaves the line out, just as a newer one does for a link that no file made.
      if (Number(/^systemd (\d+)/m.exec(answer.stdout)?.[1] ?? 0) < SINCE)
        return cannotTell(
          `networkd tells which .netdev file made a link only from ${SINCE}; limit the block with systemd: ">=${SINCE}"`,
        );
      const record = `links/${linkNamed(state, link)?.ifindex}:`;
      if (!lookUp(state.networkd, link) || !answer.stdout.includes(record))
        return { holds: 'unknown', actual: [`networkd knows no link ${link}`] };
      return compare(new RegExp(`^${record}NETDEV_FILE=(.+)`, 'm').exec(answer.stdout)?.[1] ?? null);
    },
  };
}
