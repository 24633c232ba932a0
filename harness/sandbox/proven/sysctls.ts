import { kindsIn, type Use } from './use.ts';

/** Each network namespace has these, and they do not start from the host's values. */
export const SYSCTLS = kindsIn({
  'sysctl kernel.': 'hostname',
  'sysctl net.ipv4.': `ip_forward ip_default_ttl ip_nonlocal_bind ip_no_pmtu_disc ip_local_port_range fwmark_reflect
    fib_multipath_hash_policy fib_multipath_use_neigh icmp_echo_ignore_all icmp_echo_ignore_broadcasts
    icmp_ignore_bogus_error_responses tcp_syncookies tcp_l3mdev_accept udp_l3mdev_accept`,
  'sysctl net.ipv4.conf.*.': `forwarding rp_filter proxy_arp proxy_arp_pvlan arp_filter arp_ignore arp_announce arp_notify
    arp_accept promote_secondaries route_localnet accept_local src_valid_mark log_martians ignore_routes_with_linkdown
    force_igmp_version accept_redirects send_redirects secure_redirects accept_source_route`,
  'sysctl net.ipv6.': 'ip_nonlocal_bind fib_multipath_hash_policy',
  'sysctl net.ipv6.conf.*.': `forwarding disable_ipv6 accept_ra accept_ra_defrtr accept_ra_pinfo accept_redirects
    accept_source_route autoconf use_tempaddr temp_valid_lft temp_prefered_lft addr_gen_mode accept_dad dad_transmits
    hop_limit mtu proxy_ndp keep_addr_on_down ignore_routes_with_linkdown router_solicitations router_solicitation_delay`,
  'sysctl net.ipv6.neigh.*.': 'retrans_time_ms base_reachable_time_ms',
});

/** The name may have dots or slashes. Only the first network namespace has `neigh.default`. */
export function useOfSysctl(name: string): Use {
  const general = name
    .replaceAll('/', '.')
    .replace(/^(net\.ipv[46]\.(?:conf|neigh(?!\.default\.)))\..+(?=\.\w+$)/, '$1.*');
  return { kind: `sysctl ${general}`, name: `the sysctl ${name}`, otherwise: 'kernel' };
}

/** Only a whole boot applies the lines that are not about the network. */
export const usesOfSysctlFile = (text: string): Use[] =>
  [...text.matchAll(/^[ \t]*-?\/?([^\s#;=][^\s=]*)/gm)].map(([, name = '']) =>
    /^net[./]/.test(name) ? useOfSysctl(name) : { ...useOfSysctl(name), kind: `setting ${name}`, otherwise: 'boot' },
  );
