import { hasCarrier, type Link } from '../state/links.ts';
import type { LinkStatus } from '../state/networkd.ts';
import type { Activity, Protocol } from './activity.ts';
import type { Shortcuts } from './shortcuts.ts';
import type { Wait } from './wait.ts';

/** A link of a networkd's, on the machine or at a peer. */
export interface Endpoint {
  link: Link;
  status: LinkStatus;
  activity: Activity;
  segments: string[];
  peer?: string | undefined;
}

const ANSWERS: Record<Protocol, string> = {
  dhcp4: 'a DHCPv4 lease',
  dhcp6: 'a DHCPv6 reply',
  ra: 'a router advertisement',
};

/** What 247 to 252, and what later versions, log when all that is static has been done. */
const ONLY_DYNAMIC_LEFT = /^dynamic address(es or routes are not configured|ing protocols are enabled but none)/;

/** How long a link that is stuck must stay quiet before we say so. */
const STUCK_MS = 1500;

/** What networkd will still do on a link. `offered` tells whether anything on its wire serves a protocol. */
export function networkdWaits(
  { link, status, activity }: Endpoint,
  offered: (protocol: Protocol) => boolean,
  shortcuts: Shortcuts,
): Wait[] {
  const wait = (text: string, more: Partial<Wait> = {}) => [{ link: link.ifname, text, ...more }];
  if (status.setup === 'pending' || status.setup === 'initialized') return wait(`it is still ${status.setup}`);
  if (!/^configur/.test(status.setup) || !hasCarrier(link)) return [];
  if (activity.probing > 0 || activity.claimingLinkLocal) return wait('it is probing for an IPv4 address conflict');

  // A link can be `configured` by one protocol while another is still under way.
  const unanswered = [...activity.asking].filter((protocol) => protocol !== 'dhcp4' || !status.leased);
  const coming = unanswered.find(offered);
  if (coming) return wait(`it waits for ${ANSWERS[coming]}`, { stuck: true, graceMs: Number.POSITIVE_INFINITY });
  if (status.setup === 'configured') return [];

  const server = unanswered.find((protocol) => protocol !== 'ra');
  if (!server && ONLY_DYNAMIC_LEFT.test(activity.holdUp) && (activity.asking.has('ra') || activity.advertsHeard > 0)) {
    const waiting = activity.asking.has('ra') && !activity.gaveUpOnRouter;
    return waiting && !shortcuts.absentRouter ? wait('it waits for a router that is not there') : [];
  }
  const dynamic = server && /dynamic/.test(activity.holdUp);
  const text = dynamic
    ? `it waits for ${ANSWERS[server]}, and nothing on the link gives one`
    : activity.holdUp.replace(/\.$/, '');
  return wait(text || 'networkd does not say why', {
    stuck: true,
    graceMs: shortcuts.earlyVerdict ? STUCK_MS : Number.POSITIVE_INFINITY,
  });
}
