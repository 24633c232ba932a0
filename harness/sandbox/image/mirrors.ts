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

function advice(source: AptSource, said: string): string {
  const suiteOf = (named = '') => (source.more?.includes(named) ? named : source.suite);
  const offered = said.split('\n').find((line) => line.startsWith(OFFERED));
  if (offered) {
    const versions = words(offered.slice(OFFERED.length)).join(', ') || 'no systemd at all';
    return `the mirror has no systemd ${source.pinned}. It has ${versions}. --mirror ${source.suite}=URL sets another.`;
  }
  const gone = /The repository '\S+ (\S+?)(?:\/updates)? Release' (?:does not have|no longer has) a Release file/.exec(
    said,
  );
  if (gone && !/Could not (resolve|connect)|Unable to connect/.test(said)) {
    const suite = suiteOf(gone[1]);
    return `the mirror does not have ${gone[1]}. If its support has ended, use --mirror ${suite}=${retired(source)}. Otherwise check the name, or give the suite another mirror in that way.`;
  }
  const expired = /Release file for \S+\/dists\/([^/]+)\/\S+ is expired/.exec(said);
  if (expired)
    return `the mirror's list of ${expired[1]} has expired, so apt does not trust it. Name a current mirror with --mirror ${suiteOf(expired[1])}=URL`;
  if (/NO_PUBKEY|Missing key|is not signed/.test(said))
    return `apt does not trust the mirror's signature. "netproof images add --keyring FILE" takes other keys.`;
  const cause = /Could not (resolve|connect)|Unable to connect/.test(said) ? 'the mirror cannot be reached. ' : '';
  return `${cause}--mirror ${source.suite}=URL sets another mirror.`;
}

/** What to do about a failed build, and then mmdebstrap's own last lines, without those on its progress. */
export const explainBuild = (source: AptSource, said: string): string =>
  `${advice(source, said)}\n${withoutLogins(lastLines(said.replace(/^I: .*/gm, ''), 15))}`;
