import type { AptSource } from './apt.ts';
import { ubuntu } from './ubuntu.ts';

/** An image that is built on first use. */
export interface Release {
  name: string;
  /** Missing where the suite moves on from version to version. */
  systemd?: number;
  title: string;
  source: AptSource;
}

const debian = (systemd: number, suite: string, ...more: string[]) => ({
  name: String(systemd),
  systemd,
  title: `Debian ${more.at(-1) ?? suite}`,
  source: { suite, more: more.length > 0 ? more : undefined },
});

/** What `all` means, oldest first. Users count on the list, so a new image goes into OTHERS. */
export const STABLE = [debian(247, 'bullseye'), debian(252, 'bookworm'), debian(257, 'trixie')];

const BACKPORTS = debian(254, 'bookworm', 'bookworm-backports');

export const OTHERS: Release[] = [
  BACKPORTS,
  { name: 'ubuntu-22.04', systemd: 249, title: 'Ubuntu jammy', source: ubuntu('jammy') },
  { name: 'ubuntu-24.04', systemd: 255, title: 'Ubuntu noble', source: ubuntu('noble') },
  { name: 'testing', title: 'Debian testing', source: { suite: 'testing' } },
];

/** A release by its name, or by the last word of its title, which is its suite. */
export const releaseIn = <Known extends Release>(releases: Known[], name: string): Known | undefined =>
  releases.find((release) => release.name === name || release.title.split(' ').at(-1) === name);

/** One package version, such as 252.38 or 252.38-1~deb12u1, of the Debian suite that has that version of systemd. */
export function exactRelease(name: string): Release | undefined {
  const major = /^(\d{3})\.\d+(-[\w.+~]+)?$/.exec(name)?.[1];
  const release = [...STABLE, BACKPORTS].find((each) => each.name === major);
  return release && { ...release, name, source: { ...release.source, pinned: name } };
}
