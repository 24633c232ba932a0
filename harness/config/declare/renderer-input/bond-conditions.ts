/** The parameters that an input gives a bond, by the kernel's names and in its units. */
type Given = Record<string, string | undefined>;

/** Why a parameter has no effect beside the others, if so. */
type Condition = (given: Given, value: string) => string | undefined;

const inModes =
  (...modes: string[]): Condition =>
  ({ mode = 'balance-rr' }) =>
    modes.includes(mode) ? undefined : `it has no effect in the mode ${mode}`;

const withMii: Condition = ({ miimon, arp_interval }, delay) => {
  if (!miimon || arp_interval) return 'it is only for a bond with the MII monitor alone';
  return Number(delay) % Number(miimon) ? "the kernel rounds it to the MII monitor's interval" : undefined;
};

const withArp: Condition = (given, value) =>
  given.arp_interval && !given.miimon
    ? inModes('balance-rr', 'active-backup', 'balance-xor', 'broadcast')(given, value)
    : 'it is only for a bond with the ARP monitor alone';

export const BOND_CONDITIONS: Record<string, Condition> = {
  updelay: withMii,
  downdelay: withMii,
  arp_ip_target: withArp,
  arp_validate: withArp,
  arp_all_targets: (given, value) =>
    withArp(given, value) ??
    (given.arp_validate ? inModes('active-backup')(given, value) : 'it has no effect unless ARP replies are validated'),
  primary: inModes('active-backup', 'balance-tlb', 'balance-alb'),
  num_peer_notif: inModes('active-backup'),
  packets_per_slave: inModes('balance-rr'),
  resend_igmp: inModes('balance-rr', 'active-backup', 'balance-tlb', 'balance-alb'),
  lp_interval: inModes('balance-tlb', 'balance-alb'),
};
