name: bonds, bridges, VLANs and the other links of the second layer
timeout: 5min
links:
  eth0: { peer: { vlans: { 10: { addresses: [192.0.2.1/24] } } } }
  eth1:
  eth2:
  eth3:
  eth4:
files:
  20-bond0.netdev: |
    [NetDev]
    Name=bond0
    Kind=bond
    Description=spare
    MTUBytes=1400
    MACAddress=02:00:00:00:0b:00
    [Match]
    Host=netproof
    Architecture=!s390x
    [Bond]
    Mode=active-backup
    ARPIntervalSec=100ms
    ARPIPTargets=192.0.2.1
    ARPValidate=all
    ARPAllTargets=all
    ARPMissedMax=3
    PrimaryReselectPolicy=better
    FailOverMACPolicy=none
    GratuitousARP=2
    ResendIGMP=3
    AllSlavesActive=yes
  20-bond1.netdev: |
    [NetDev]
    Name=bond1
    Kind=bond
    [Bond]
    Mode=802.3ad
    TransmitHashPolicy=layer3+4
    LACPTransmitRate=fast
    MIIMonitorSec=100ms
    UpDelaySec=200ms
    DownDelaySec=200ms
    PeerNotifyDelaySec=100ms
    AdSelect=bandwidth
    MinLinks=1
  20-bond2.netdev: |
    [NetDev]
    Name=bond2
    Kind=bond
    [Bond]
    Mode=balance-rr
    PacketsPerSlave=4
  20-bond3.netdev: |
    [NetDev]
    Name=bond3
    Kind=bond
    [Bond]
    Mode=balance-tlb
    LearnPacketIntervalSec=5
    DynamicTransmitLoadBalancing=no
    MIIMonitorSec=100ms
  20-bond4.netdev: |
    [NetDev]
    Name=bond4
    Kind=bond
    [Bond]
    Mode=active-backup
    MIIMonitorSec=100ms
  20-br0.netdev: |
    [NetDev]
    Name=br0
    Kind=bridge
    [Bridge]
    STP=no
    HelloTimeSec=3
    MaxAgeSec=10
    ForwardDelaySec=6
    AgeingTimeSec=100
    Priority=100
    GroupForwardMask=8
    DefaultPVID=2
    VLANFiltering=yes
    VLANProtocol=802.1q
    MulticastQuerier=no
    MulticastSnooping=yes
    MulticastIGMPVersion=3
    FDBMaxLearned=10
  20-vlan10.netdev: |
    [NetDev]
    Name=vlan10
    Kind=vlan
    [VLAN]
    Id=10
    Protocol=802.1q
    GVRP=no
    MVRP=no
    LooseBinding=yes
    ReorderHeader=yes
    EgressQOSMaps=1-2
    IngressQOSMaps=3-4
  20-macvlan0.netdev: |
    [NetDev]
    Name=macvlan0
    Kind=macvlan
    [MACVLAN]
    Mode=source
    SourceMACAddress=02:00:00:00:0c:00
    BroadcastMulticastQueueLength=500
  20-macvtap0.netdev: |
    [NetDev]
    Name=macvtap0
    Kind=macvtap
    [MACVTAP]
    Mode=bridge
  20-ipvlan0.netdev: |
    [NetDev]
    Name=ipvlan0
    Kind=ipvlan
    [IPVLAN]
    Mode=L3
    Flags=private
  20-ipvtap0.netdev: |
    [NetDev]
    Name=ipvtap0
    Kind=ipvtap
    [IPVTAP]
    Mode=L3
    Flags=private
  20-vrf0.netdev: |
    [NetDev]
    Name=vrf0
    Kind=vrf
    [VRF]
    Table=10
  20-vrf1.netdev: |
    [NetDev]
    Name=vrf1
    Kind=vrf
    [VRF]
    TableId=11
  20-veth0.netdev: |
    [NetDev]
    Name=veth0
    Kind=veth
    [Peer]
    Name=veth1
    MACAddress=02:00:00:00:0d:00
  20-dummy0.netdev: |
    [NetDev]
    Name=dummy0
    Kind=dummy
    [Match]
    Name=ignored
  20-ifb7.netdev: |
    [NetDev]
    Name=ifb7
    Kind=ifb
  20-vcan0.netdev: |
    [NetDev]
    Name=vcan0
    Kind=vcan
  20-vxcan0.netdev: |
    [NetDev]
    Name=vxcan0
    Kind=vxcan
    [VXCAN]
    Peer=vxcan1
  20-tun0.netdev: |
    [NetDev]
    Name=tun0
    Kind=tun
    [Tun]
    MultiQueue=yes
    PacketInfo=yes
    VNetHeader=yes
    OneQueue=no
  20-tap0.netdev: |
    [NetDev]
    Name=tap0
    Kind=tap
    [Tap]
    MultiQueue=yes
    PacketInfo=yes
    VNetHeader=yes
    OneQueue=no
  10-eth0.network: |
    [Match]
    Name=eth0
    [Network]
    LinkLocalAddressing=no
    VLAN=vlan10
    MACVLAN=macvlan0
    MACVTAP=macvtap0
  10-eth1.network: |
    [Match]
    Name=eth1
    [Network]
    Bond=bond4
    PrimarySlave=yes
  10-eth2.network: |
    [Match]
    Name=eth2
    [Network]
    Bond=bond4
    ActiveSlave=no
  10-eth3.network: |
    [Match]
    Name=eth3
    [Network]
    Bridge=br0
    [Bridge]
    Cost=7
    Priority=9
    HairPin=yes
    Isolated=yes
    UseBPDU=no
    FastLeave=yes
    AllowPortToBeRoot=no
    UnicastFlood=no
    MulticastFlood=no
    MulticastToUnicast=yes
    NeighborSuppression=yes
    Learning=no
    ProxyARP=yes
    ProxyARPWiFi=yes
    MulticastRouter=permanent
    [BridgeVLAN]
    VLAN=20-22
    PVID=20
    EgressUntagged=20
    [BridgeFDB]
    MACAddress=02:00:00:00:0f:00
    VLANId=21
    AssociatedWith=master
    [BridgeMDB]
    MulticastGroupAddress=239.1.2.3
    VLANId=21
  10-eth4.network: |
    [Match]
    Name=eth4
    [Network]
    LinkLocalAddressing=no
    VRF=vrf0
    IPVLAN=ipvlan0
    IPVTAP=ipvtap0
  30-vlan10.network: |
    [Match]
    Name=vlan10
    [Network]
    LinkLocalAddressing=no
    Address=192.0.2.10/24
    IPMasquerade=ipv4
  30-up.network: |
    [Match]
    Name=br0 bond4
    [Network]
    LinkLocalAddressing=no
expect:
  reachable: [192.0.2.1]
  vlans: [dev eth3 vid 20 pvid untagged]
  fdb: [02:00:00:00:0f:00 dev eth3 vlan 21]
  mdb: [dev br0 port eth3 grp 239.1.2.3 permanent]
  commands:
    - { run: bridge link; bridge vlan; bridge fdb; bridge mdb, matches: "cost 7[^]*20 PVID[^]*0f:00[^]*239.1.2.3" }
  links:
    eth0:
      ifindex: 100
      ifname: eth0
      flags: [BROADCAST, MULTICAST, UP, LOWER_UP]
      mtu: 1500
      qdisc: noqueue
      operstate: UP
      linkmode: DEFAULT
      group: default
      txqlen: 1000
      link_type: ether
      address: "02:00:00:00:00:01"
      broadcast: "ff:ff:ff:ff:ff:ff"
      promiscuity: 0
      allmulti: 0
      min_mtu: 68
      max_mtu: 65535
      inet6_addr_gen_mode: none
      num_tx_queues: 1
      num_rx_queues: 1
      gso_max_size: 65536
      gso_max_segs: 65535
      tso_max_size: 524280
      tso_max_segs: 65535
      gro_max_size: 65536
      gso_ipv4_max_size: 65536
      gro_ipv4_max_size: 65536
      kind: veth
    bond0:
      mode: active-backup
      miimon: 0
      updelay: 0
      downdelay: 0
      peer_notify_delay: 0
      use_carrier: 1
      arp_interval: 100
      arp_missed_max: 3
      arp_ip_target: ["192.0.2.1"]
      arp_validate: all
      arp_all_targets: all
      primary_reselect: better
      fail_over_mac: none
      xmit_hash_policy: layer2
      resend_igmp: 3
      num_peer_notif: 2
      all_slaves_active: 1
      min_links: 0
      lp_interval: 1
      packets_per_slave: 1
      ad_lacp_active: on
      ad_lacp_rate: slow
      coupled_control: true
      ad_select: stable
      tlb_dynamic_lb: 1
    bond4:
      active_slave: eth1
      primary: eth1
    br0:
      forward_delay: 600
      hello_time: 300
      max_age: 1000
      ageing_time: 10000
      stp_state: 0
      priority: 100
      vlan_filtering: 1
      vlan_protocol: "802.1Q"
      bridge_id: "0064.ca:45:6e:70:5d:b0"
      root_id: "0064.ca:45:6e:70:5d:b0"
      root_port: 0
      root_path_cost: 0
      fdb_max_learned: 10
      vlan_default_pvid: 2
      vlan_stats_enabled: 0
      vlan_stats_per_port: 0
      group_fwd_mask: "0x8"
      group_addr: "01:80:c2:00:00:00"
      mcast_snooping: 1
      no_linklocal_learn: 0
      mcast_vlan_snooping: 0
      mst_enabled: 0
      mcast_router: 1
      mcast_query_use_ifaddr: 0
      mcast_querier: 0
      mcast_hash_elasticity: 16
      mcast_hash_max: 4096
      mcast_last_member_cnt: 2
      mcast_startup_query_cnt: 2
      mcast_last_member_intvl: 100
      mcast_membership_intvl: 26000
      mcast_querier_intvl: 25500
      mcast_query_intvl: 12500
      mcast_query_response_intvl: 1000
      mcast_startup_query_intvl: 3124
      mcast_stats_enabled: 0
      mcast_igmp_version: 3
      mcast_mld_version: 1
      nf_call_iptables: 0
      nf_call_ip6tables: 0
      nf_call_arptables: 0
    eth1:
      master: bond4
      port:
        kind: bond
        state: ACTIVE
        mii_status: UP
        link_failure_count: 0
        perm_hwaddr: "02:00:00:00:00:02"
        queue_id: 0
        prio: 0
    eth3:
      port:
        priority: 9
        cost: 7
        hairpin: true
        guard: true
        root_block: true
        fastleave: true
        learning: false
        flood: false
        designated_cost: 0
        bridge_id: "0064.ca:45:6e:70:5d:b0"
        root_id: "0064.ca:45:6e:70:5d:b0"
        proxy_arp: true
        proxy_arp_wifi: true
        multicast_router: 2
        mcast_flood: false
        bcast_flood: true
        mcast_to_unicast: true
        neigh_suppress: true
        neigh_vlan_suppress: false
        group_fwd_mask: "0"
        vlan_tunnel: false
        isolated: true
        locked: false
        mab: false
    eth4:
      port:
        table: 10
    ipvlan0:
      link: eth4
      private: true
    macvlan0:
      bcqueuelen: 500
      macaddr_count: 1
      macaddr_data: ["02:00:00:00:0c:00"]
    tap0:
      type: tap
      pi: true
      vnet_hdr: true
      multi_queue: true
      numqueues: 0
      numdisabled: 0
      persist: true
    vlan10:
      id: 10
      protocol: "802.1Q"
      ingress_qos: [{ from: 3, to: 4 }]
      egress_qos: [{ from: 1, to: 2 }]
    vrf0:
      table: 10
