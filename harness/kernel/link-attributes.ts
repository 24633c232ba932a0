import { words } from '../support/text.ts';

// The names that `ip -json -details link` uses. They are listed so that a misspelt one is an error, under `absent` too.

const COMMON = `ifindex ifname flags mtu qdisc master operstate linkmode group txqlen link_type address permaddr broadcast
  link link_index link_netnsid link_pointtopoint promiscuity allmulti min_mtu max_mtu inet6_addr_gen_mode num_tx_queues
  num_rx_queues gso_max_size gso_max_segs tso_max_size tso_max_segs gro_max_size gso_ipv4_max_size gro_ipv4_max_size
  ifalias altnames parentbus parentdev kind port`;

const BOND = `mode active_slave miimon updelay downdelay peer_notify_delay use_carrier arp_interval arp_missed_max
  arp_ip_target ns_ip6_target arp_validate arp_all_targets primary primary_reselect fail_over_mac xmit_hash_policy
  resend_igmp num_peer_notif all_slaves_active min_links lp_interval packets_per_slave ad_lacp_active ad_lacp_rate
  coupled_control ad_select ad_info ad_actor_sys_prio ad_user_port_key ad_actor_system tlb_dynamic_lb`;

const BRIDGE = `forward_delay hello_time max_age ageing_time stp_state priority vlan_filtering vlan_protocol bridge_id
  root_id root_port root_path_cost fdb_max_learned vlan_default_pvid vlan_stats_enabled vlan_stats_per_port
  group_fwd_mask group_addr mcast_snooping no_linklocal_learn mcast_vlan_snooping mst_enabled mcast_router
  mcast_query_use_ifaddr mcast_querier mcast_hash_elasticity mcast_hash_max mcast_last_member_cnt
  mcast_startup_query_cnt mcast_last_member_intvl mcast_membership_intvl mcast_querier_intvl mcast_query_intvl
  mcast_query_response_intvl mcast_startup_query_intvl mcast_stats_enabled mcast_igmp_version mcast_mld_version
  nf_call_iptables nf_call_ip6tables nf_call_arptables`;

const VXLAN = `id external vnifilter group6 remote remote6 local local6 port_range learning proxy rsc l2miss l3miss tos ttl
  df label ageing limit udp_csum udp_zero_csum6_tx udp_zero_csum6_rx remcsum_tx remcsum_rx localbypass gbp gpe`;

const TUNNELS = `proto pmtudisc ignore_df ikey okey iseq oseq icsum ocsum fwmark encap encap_limit tclass flowlabel isatap
  prefix prefixlen relay_prefix relay_prefixlen erspan_index erspan_ver erspan_dir erspan_hwid ip6_tnl_f_ign_encap_limit
  ip6_tnl_f_use_orig_tclass ip6_tnl_f_use_orig_flowlabel ip6_tnl_f_rcv_dscp_copy ip6_tnl_f_mip6_dev
  ip6_tnl_f_allow_local_remote ip6_tnl_f_use_orig_fwmark`;

const OTHER_KINDS = `protocol ingress_qos egress_qos nopromisc bcqueuelen bclim macaddr_count macaddr_data private vepa bridge
  table type pi vnet_hdr multi_queue numqueues numdisabled persist user if_id dstport ethertype srcportmin multiproto
  inner_proto_inherit sci protect cipher_suite icv_len encodingsa validate encrypt inc_sci es scb replay window`;

export const LINK_ATTRIBUTES = words([COMMON, BOND, BRIDGE, VXLAN, TUNNELS, OTHER_KINDS].join(' '));

const OF_KIND: [RegExp, string][] = [
  [/^veth$|^dummy$|^wireguard$|^$/, ''],
  [/^bond$/, BOND],
  [/^bridge$/, BRIDGE],
  [/^vxlan$/, `${VXLAN} dstport`],
  [/^vlan$/, 'id protocol ingress_qos egress_qos'],
  [/^vrf$/, 'table'],
];

/** Whether `ip` could print an attribute for a kind of link. In doubt, it could. */
export function canHave(kind: string | undefined, attribute: string): boolean {
  const own = OF_KIND.find(([pattern]) => pattern.test(kind ?? ''))?.[1];
  return own === undefined || words(`${COMMON} ${own}`).includes(attribute);
}

export const PORT_ATTRIBUTES = words(`kind state priority cost hairpin guard root_block fastleave learning flood id no
  designated_port designated_cost bridge_id root_id proxy_arp proxy_arp_wifi multicast_router mcast_flood bcast_flood
  mcast_to_unicast neigh_suppress neigh_vlan_suppress group_fwd_mask vlan_tunnel isolated locked mab backup_port
  mii_status link_failure_count perm_hwaddr queue_id prio ad_aggregator_id table`);

export const LINK_FLAGS =
  words(`UP LOWER_UP NO-CARRIER BROADCAST MULTICAST LOOPBACK POINTOPOINT NOARP PROMISC ALLMULTI MASTER
  SLAVE DORMANT DEBUG DYNAMIC AUTOMEDIA PORTSEL NOTRAILERS ECHO M-DOWN REORDER_HDR GVRP MVRP LOOSE_BINDING
  BRIDGE_BINDING`);

export const OPERSTATES = words('UP DOWN UNKNOWN LOWERLAYERDOWN DORMANT TESTING NOTPRESENT');
