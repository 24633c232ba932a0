import { type Entry, field } from '../../kernel/grammar.ts';
import { hasCarrier } from '../../kernel/links.ts';
import { samePath } from '../../kernel/networkd/paths.ts';
import type { State } from '../../kernel/state.ts';
import { address, hostOf, isAddress, isUnspecified } from '../../kernel/values.ts';
import type { Files } from '../../scenario/files.ts';
import { unitsOf } from '../../scenario/systemd/search-path.ts';
import { Section } from '../../scenario/systemd/section.ts';
import { MachineError } from '../../support/errors.ts';
import { lastLines } from '../../support/text.ts';
import type { Observer, Snapshot } from './observer.ts';

/** Why a state is not that of a network which came up. */
export interface Problem {
  kind: 'link' | 'unsettled' | 'crash';
  text: string;
  link?: string | undefined;
  /** Set if the link is a peer's: the machine's link that leads there. */
  peer?: string | undefined;
  /** networkd's state for the link. A scenario that expects that state has no problem with it. */
  setup?: string | undefined;
  /** The tables are not final: networkd crashed, or was still at work. Nothing can be judged on them. */
  fatal: boolean;
}

/** What a link that is not configured yet is waiting for. */
export interface Waiting {
  what: 'dhcp4' | 'dhcp6' | 'router' | 'other';
  text: string;
}

export const linkLabel = ({ link, peer }: { link?: string | undefined; peer?: string | undefined }): string =>
  [link, peer && `at the peer of ${peer}`].filter(Boolean).join(' ') || 'the network';

/** Whether a link has every route that its file spells out, and no address that would have made it ready. */
function hasStaticPart(link: string, state: State, files: Files, version: number): boolean {
  const unit = unitsOf(files, 'network').find(({ path }) => samePath(path, state.networkd[link]?.file));
  const isOwn = (entry: Entry) => [link, undefined].includes(field(entry, 'dev')) || entry.type !== undefined;
  // A link with an address of its own waits for no router, but networkd can take one with `nodad` for another's.
  const unclaimed = state.addresses.filter(({ nodad }) => nodad);
  const present = JSON.stringify([...state.routes, ...state.nexthops].filter(isOwn));
  const file = Section.of(unit?.settings ?? [], String(version));
  const things = ['Address', 'Route', 'NextHop'].flatMap((name) => file.each(name));
  return things
    .flatMap(({ known }) => known)
    .every(({ setting: { key, value } }) => {
      const host = hostOf(value.split(/[@\s]/)[0] ?? '');
      if (!/^(Address|Gateway|Destination|PreferredSource|MultiPathRoute)$/.test(key) || !isAddress(host)) return true;
      // An address of all zeros is to be drawn from a pool.
      if (isUnspecified(host)) return key !== 'Address';
      if (key === 'Address') return unclaimed.some((entry) => entry.address === address(host));
      return present.includes(`"${address(host)}`);
    });
}

/** networkd's last word on a link that is not ready. It explains, and decides nothing. */
function lastWord(link: string, { log }: State): string {
  const prefix = `${link}: link_check_ready(): `;
  const line = log.findLast(({ text }) => text.startsWith(prefix));
  return line?.text.slice(prefix.length).replace(/\.$/, '') ?? 'networkd does not say why';
}

function waitingOf(link: string, { state, asking }: Snapshot, files: Files, version: number): Waiting {
  const said = lastWord(link, state);
  const unanswered = (answer: string) =>
    /static|link layer|activated|IPv6LL/.test(said)
      ? said
      : `it waits for ${answer}, and nothing on the link gives one`;
  if (asking.dhcp4.includes(link)) return { what: 'dhcp4', text: unanswered('a DHCPv4 lease') };
  if (asking.dhcp6.includes(link)) return { what: 'dhcp6', text: unanswered('an address by DHCPv6') };
  // Up to 253, networkd gives up on a router after 12 s. Later, a link with no other address waits for good.
  if (version > 253 && asking.soliciting.includes(link) && hasStaticPart(link, state, files, version))
    return { what: 'router', text: 'it waits for an address from a router' };
  return { what: 'other', text: said };
}

/** The machine's links that networkd has not finished with, though it could. A link with no carrier is not one. */
export function waitingLinks(snapshot: Snapshot, files: Files, version: number): Record<string, Waiting> {
  const { links, networkd } = snapshot.state;
  return Object.fromEntries(
    links.flatMap((link): [string, Waiting][] => {
      const { ifname } = link;
      const setup = networkd[ifname]?.setup ?? '';
      if (/^(pending|initialized)$/.test(setup))
        return [[ifname, { what: 'other', text: 'networkd has not taken it up' }]];
      return setup === 'configuring' && hasCarrier(link) ? [[ifname, waitingOf(ifname, snapshot, files, version)]] : [];
    }),
  );
}

/** A peer's client with no server is a fair way to show that there is none, so of a peer only failed links count. */
export const failedLinks = ({ state, peers }: Snapshot): Problem[] =>
  [[undefined, state] as const, ...Object.entries(peers)].flatMap(([peer, { networkd }]) =>
    Object.keys(networkd)
      .filter((link) => networkd[link]?.setup === 'failed')
      .map(
        (link): Problem => ({
          kind: 'link',
          text: `${linkLabel({ link, peer })} failed`,
          link,
          peer,
          setup: 'failed',
          fatal: false,
        }),
      ),
  );

/** Every link listens for routers unless told not to, so waiting for nothing else is no problem. */
export const stuckLinks = (waiting: Record<string, Waiting>, { networkd }: State): Problem[] =>
  Object.entries(waiting).flatMap(([link, { what, text }]): Problem[] => {
    const setup = networkd[link]?.setup;
    if (what === 'router') return [];
    return [
      { kind: 'unsettled', text: `${link} never settles, and stays ${setup}: ${text}`, link, setup, fatal: false },
    ];
  });

/** The end of a daemon. That of any but a networkd is this machine's fault. */
export async function crashOf(daemon: string, observer: Observer): Promise<Problem> {
  const remote = [...observer.wiring.remotes.values()].find(({ netns }) => daemon.endsWith(`.${netns.id}`));
  if (!daemon.startsWith('networkd.')) {
    const said = lastLines(remote?.netns.dnsmasqLog.join('\n') ?? '', 5);
    throw new MachineError(`the sandbox's ${daemon.split('.')[0]} ended: ${said}`);
  }
  const how = remote ? '' : `, with ${(await observer.channel.ask('track_networkd; echo "$ENDED"')).output.trim()}`;
  const said = (remote?.netns ?? observer.main).log.slice(-5).map(({ text }) => text);
  if (/error while loading shared libraries|version `.*' not found/.test(said.join()))
    throw new MachineError(`networkd cannot start: ${said.join('\n')}`);
  const heading = `networkd${remote ? ` at the peer of ${remote.name}` : ''} crashed${how}.${said.length > 0 ? ' Its last words:' : ''}`;
  return { kind: 'crash', text: [heading, ...said].join('\n'), fatal: true };
}
