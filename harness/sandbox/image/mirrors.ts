import { type AptSource, type Mirrors, OFFERED } from '../../../images/apt.ts';
import { UBUNTU_KEYRING } from '../../../images/ubuntu.ts';
import { lastLines, lines, withoutLogins, words } from '../../support/text.ts';

/** Reads values of `--mirror`, each a URL for every suite or SUITE=URL for one. */
export const mirrorsOf = (given: string[]): Mirrors =>
  Object.fromEntries(given.map((each) => /^([a-z][\w.-]*)=(.+)$/i.exec(each)?.slice(1) ?? ['', each]));

/** The mirrors of this process, which are in the environment, one a line. */
export const givenMirrors = (): Mirrors => mirrorsOf(lines(process.env.NETPROOF_MIRROR ?? ''));

const retired = ({ keyring }: AptSource) =>
  keyring === UBUNTU_KEYRING ? 'http://old-releases.ubuntu.com/ubuntu' : 'http://archive.debian.org/debian';

const UNREACHABLE = /Could not (resolve|connect)|Unable to connect/;

/** The list that apt found gone or expired, as when a suite's support has ended, and the suite that it belongs to. */
function lapsed(source: AptSource, said: string): { list: string; suite: string; isGone: boolean } | undefined {
  const gone = UNREACHABLE.test(said)
    ? undefined
    : /The repository '\S+ (\S+?)(?:\/updates)? Release' (?:does not have|no longer has) a Release file/.exec(said);
  const list = (gone ?? /Release file for \S+\/dists\/([^/]+)\/\S+ is expired/.exec(said))?.[1];
  return list ? { list, suite: source.more?.includes(list) ? list : source.suite, isGone: Boolean(gone) } : undefined;
}

/** Where to try again after a failed build: the distribution's archive, for a lapsed suite whose mirror nobody chose. */
export function archiveFor(source: AptSource, given: Mirrors, said: string): [suite: string, url: string] | undefined {
  const [suite, mirrors] = [lapsed(source, said)?.suite, { ...source.chosen, ...given }];
  const isChosen = [suite ?? '', source.suite, ''].some((each) => mirrors[each]);
  return suite && !isChosen ? [suite, retired(source)] : undefined;
}

function advice(source: AptSource, said: string): string {
  const offered = said.split('\n').find((line) => line.startsWith(OFFERED));
  if (offered) {
    const versions = words(offered.slice(OFFERED.length)).join(', ') || 'no systemd at all';
    return `the mirror has no systemd ${source.pinned}. It has ${versions}. --mirror ${source.suite}=URL sets another.`;
  }
  const { list, suite, isGone } = lapsed(source, said) ?? {};
  if (isGone)
    return `the mirror does not have ${list}. If its support has ended, use --mirror ${suite}=${retired(source)}. Otherwise check the name, or give the suite another mirror in that way.`;
  if (list)
    return `the mirror's list of ${list} has expired, so apt does not trust it. Name a current mirror with --mirror ${suite}=URL`;
  if (/NO_PUBKEY|Missing key|is not signed/.test(said))
    return `apt does not trust the mirror's signature. "netproof images add --keyring FILE" takes other keys.`;
  const cause = UNREACHABLE.test(said) ? 'the mirror cannot be reached. ' : '';
  return `${cause}--mirror ${source.suite}=URL sets another mirror.`;
}

/** What to do about a failed build, and then mmdebstrap's own last lines, without those on its progress. */
export const explainBuild = (source: AptSource, said: string): string =>
  `${advice(source, said)}\n${withoutLogins(lastLines(said.replace(/^I: .*/gm, ''), 15))}`;
