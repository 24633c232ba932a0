import { kindsIn } from './use.ts';

/** The kernel tells some others only to a real root, such as a bond's `ad_actor_sys_prio`. */
export const ATTRIBUTES = kindsIn({
  'attribute ': `active_slave ad_lacp_active ad_lacp_rate ad_select address ageing ageing_time all_slaves_active
    allmulti altnames arp_all_targets arp_interval arp_ip_target arp_missed_max arp_validate bcqueuelen bridge_id
    broadcast coupled_control df downdelay dstport egress_qos encap_limit external fail_over_mac fdb_max_learned
    flags flowlabel forward_delay gro_ipv4_max_size gro_max_size group group_addr group_fwd_mask gso_ipv4_max_size
    gso_max_segs gso_max_size hello_time id if_id ifalias ifindex ifname ignore_df ikey inet6_addr_gen_mode
    ingress_qos ip6_tnl_f_allow_local_remote ip6_tnl_f_rcv_dscp_copy ip6_tnl_f_use_orig_flowlabel iseq kind l2miss
    l3miss label learning limit link link_pointtopoint link_type linkmode local local6 localbypass lp_interval
    macaddr_count macaddr_data master max_age max_mtu mcast_hash_elasticity mcast_hash_max mcast_igmp_version
    mcast_last_member_cnt mcast_last_member_intvl mcast_membership_intvl mcast_mld_version mcast_querier
    mcast_querier_intvl mcast_query_intvl mcast_query_response_intvl mcast_query_use_ifaddr mcast_router
    mcast_snooping mcast_startup_query_cnt mcast_startup_query_intvl mcast_stats_enabled mcast_vlan_snooping miimon
    min_links min_mtu mode mst_enabled mtu multi_queue nf_call_arptables nf_call_ip6tables nf_call_iptables
    no_linklocal_learn num_peer_notif num_rx_queues num_tx_queues numdisabled numqueues okey operstate oseq
    packets_per_slave peer_notify_delay persist pi pmtudisc port port_range prefix prefixlen primary
    primary_reselect priority private promiscuity proto protocol proxy qdisc remcsum_rx remcsum_tx remote remote6
    resend_igmp root_id root_path_cost root_port rsc stp_state table tclass tlb_dynamic_lb tos tso_max_segs
    tso_max_size ttl txqlen type udp_csum udp_zero_csum6_rx udp_zero_csum6_tx updelay use_carrier vlan_default_pvid
    vlan_filtering vlan_protocol vlan_stats_enabled vlan_stats_per_port vnet_hdr xmit_hash_policy`,
  'attribute port.': `bcast_flood bridge_id cost designated_cost fastleave flood group_fwd_mask guard hairpin
    isolated kind learning link_failure_count locked mab mcast_flood mcast_to_unicast mii_status multicast_router
    neigh_suppress neigh_vlan_suppress perm_hwaddr prio priority proxy_arp proxy_arp_wifi queue_id root_block
    root_id state table vlan_tunnel`,
});
