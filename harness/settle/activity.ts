import { lookUp } from '../text.ts';

export type Protocol = 'dhcp4' | 'dhcp6' | 'ra';

/** What networkd has under way on a link. Its state files do not tell, so this comes from its debug log. */
export interface Activity {
  /** Clients that were started. DHCPv6 and router discovery leave once they have their answer. */
  asking: Set<Protocol>;
  serving: Set<Protocol>;
  advertsHeard: number;
  advertsSent: number;
  /** Whether networkd has stopped expecting a router, 12 s after it first asked. */
  gaveUpOnRouter: boolean;
  /** IPv4 addresses that are being probed for a conflict. */
  probing: number;
  claimingLinkLocal: boolean;
  /** Its last word on why the link is not `configured` yet. */
  holdUp: string;
}

const idle = (): Activity => ({
  asking: new Set(),
  serving: new Set(),
  advertsHeard: 0,
  advertsSent: 0,
  gaveUpOnRouter: false,
  probing: 0,
  claimingLinkLocal: false,
  holdUp: '',
});

const PROBING_STATES = ['started', 'waiting-probe', 'probing', 'waiting-announce'];

const count = (link: Activity, change: number) => {
  link.probing = Math.max(0, link.probing + change);
};

type Effect = (link: Activity, match: RegExpExecArray) => unknown;

const SIGNS: [RegExp, Effect][] = [
  [/^link_check_ready\(\): (.*)/, (link, [, holdUp = '']) => Object.assign(link, { holdUp })],
  [/^State changed: /, (link) => Object.assign(link, { holdUp: '' })],
  [/^(Acquiring DHCPv4 lease|DHCPv4 client: STARTED)/, (link) => link.asking.add('dhcp4')],
  [/^DHCPv4 client: STOPPED/, (link) => link.asking.delete('dhcp4')],
  [/^DHCPv6 client: Start(ing|ed) in/i, (link) => link.asking.add('dhcp6')],
  [
    /^DHCPv6 client: (Recv REPLY|Processed Reply|State changed: \S+ -> (bound|stopped))/i,
    (link) => link.asking.delete('dhcp6'),
  ],
  [
    /^(Discovering IPv6 routers|NDISC: Started)/,
    (link) => Object.assign(link, { gaveUpOnRouter: false }).asking.add('ra'),
  ],
  [/^NDISC: Stopping/, (link) => link.asking.delete('ra')],
  [
    /^NDISC: Received Router Advertisement/,
    (link) => Object.assign(link, { advertsHeard: link.advertsHeard + 1 }).asking.delete('ra'),
  ],
  [/^NDISC: No RA received/, (link) => Object.assign(link, { gaveUpOnRouter: true })],
  [/^(Offering DHCPv4 leases|DHCPv4 server: STARTED)/, (link) => link.serving.add('dhcp4')],
  [/^DHCPv4 server: STOPPED/, (link) => link.serving.delete('dhcp4')],
  [/^(Starting IPv6 Router Advertisements|RADV: Started)/, (link) => link.serving.add('ra')],
  [/^RADV: Stopping/, (link) => link.serving.delete('ra')],
  [/^RADV: (Next|Sent \w*solicited) Router Advertisement/, (link) => link.advertsSent++],
  [/^Acquiring IPv4 link-local address/, (link) => Object.assign(link, { claimingLinkLocal: true })],
  [/^(IPv4 link-local claim|IPv4ACD: \S+ -> init)/, (link) => Object.assign(link, { claimingLinkLocal: false })],
  [
    /^IPv4ACD: (\S+) -> (\S+)/,
    (link, [, from = '', to = '']) =>
      count(link, Number(PROBING_STATES.includes(to)) - Number(PROBING_STATES.includes(from))),
  ],
  [/^Starting IPv4ACD client/, (link) => count(link, 1)],
  [/^(Successfully claimed|DAD conflict|Stopping ACD client)/, (link) => count(link, -1)],
];

const ANY_SIGN = new RegExp(SIGNS.map(([sign]) => sign.source).join('|'), 'i');

/** Up to 247, the protocol libraries do not say which link they speak of. These tell which links it can be. */
const UNNAMED: Record<string, (link: Activity) => boolean> = {
  NDISC: (link) => link.asking.has('ra'),
  'DHCPv6 CLIENT': (link) => link.asking.has('dhcp6'),
  RADV: (link) => link.serving.has('ra'),
};

/** Follows one networkd's log. */
export class Activities {
  readonly #links = new Map<string, Activity>();
  /** Calls to hostnamed and timedated that have no answer yet. */
  readonly calls = new Set<string>();
  #unnamed: [candidate: (link: Activity) => boolean, text: string][] = [];
  #namesLinks = false;
  enumerated = false;

  of(link: string): Activity {
    const activity = this.#links.get(link) ?? idle();
    this.#links.set(link, activity);
    return activity;
  }

  read(line: string): void {
    const [, name = '', text = ''] = /^([^:]{1,15}): (.*)/.exec(line) ?? [];
    const candidate = lookUp(UNNAMED, name);
    if (candidate) {
      if (/^(Rec|No RA|Next Router|Sent solicited)/.test(text)) this.#unnamed.push([candidate, line]);
      if (text.startsWith('Started in')) this.#unnamed.push([() => false, line]);
    } else if (name && !name.includes(' ')) {
      this.#readNamed(name, text);
    } else if (line.startsWith('Enumeration completed')) {
      this.enumerated = true;
    } else {
      const call =
        /^Sent message type=method_call .*destination=org.freedesktop.(?:hostname|timedate)1 .* cookie=(\d+)/.exec(
          line,
        );
      if (call) this.calls.add(call[1] ?? '');
      this.calls.delete(/^Got message type=(?:method_return|error) .* reply_cookie=(\d+)/.exec(line)?.[1] ?? '');
    }
  }

  #readNamed(name: string, text: string): void {
    if (this.#unnamed.length > 0) this.attribute(this.of(name));
    if (/^(NDISC|DHCPv4 client|IPv4ACD|LLDP Rx):/.test(text)) this.#namesLinks = true;
    const renamed = /renamed to (\S+?)\.?$/.exec(text)?.[1];
    if (renamed) this.#links.set(renamed, this.of(name));
    // Where stopping is not logged by link, these are the moments at which everything on a link is stopped.
    if (!this.#namesLinks && /^(Lost carrier|State changed: \S+ -> (initialized|failed|unmanaged))/.test(text)) {
      this.#links.set(name, { ...idle(), advertsHeard: this.of(name).advertsHeard });
    }
    // Later versions say this of a client that is running already, and name the link when they really start one.
    if (this.#namesLinks && /^(Acquiring|Discovering) /.test(text)) return;
    if (ANY_SIGN.test(text)) this.#apply(this.of(name), text);
  }

  #apply(link: Activity, text: string): void {
    for (const [sign, effect] of SIGNS) {
      const match = sign.exec(text);
      if (match) effect(link, match);
    }
  }

  /** Gives unnamed lines to the link that networkd speaks of next, or else to the first that they can be about. */
  attribute(next?: Activity): void {
    for (const [candidate, text] of this.#unnamed.splice(0)) {
      const open = [...(next ? [next] : []), ...this.#links.values()].filter(candidate);
      const link = open.find(({ gaveUpOnRouter }) => !gaveUpOnRouter || !text.includes('No RA')) ?? next;
      if (link) this.#apply(link, text);
    }
  }
}
