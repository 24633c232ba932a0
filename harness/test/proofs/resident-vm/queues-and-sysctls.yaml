name: qdiscs, and sysctls as they start and as files set them
timeout: 5min
links: [eth0, eth1]
files:
  10-eth0.network: |
    [Match]
    Name=eth0
    [Network]
    LinkLocalAddressing=no
    [HierarchyTokenBucket]
    Parent=root
    Handle=1
    DefaultClass=1
    RateToQuantum=10
    [HierarchyTokenBucketClass]
    Parent=1:0
    ClassId=1:1
    Rate=1M
    CeilRate=2M
    Priority=1
    QuantumBytes=1500
    BufferBytes=2K
    CeilBufferBytes=2K
    [TokenBucketFilter]
    Parent=1:1
    Handle=11
    Rate=1M
    BurstBytes=5K
    LatencySec=50ms
    MPUBytes=64
    PeakRate=2M
    MTUBytes=2K
    [HierarchyTokenBucketClass]
    Parent=1:0
    ClassId=1:2
    Rate=1M
    [TokenBucketFilter]
    Parent=1:2
    Handle=12
    Rate=1M
    BurstBytes=5K
    LimitBytes=10K
    [HierarchyTokenBucketClass]
    Parent=1:0
    ClassId=1:3
    Rate=1M
    [PFIFO]
    Parent=1:3
    Handle=13
    PacketLimit=50
    [HierarchyTokenBucketClass]
    Parent=1:0
    ClassId=1:4
    Rate=1M
    [BFIFO]
    Parent=1:4
    Handle=14
    LimitBytes=10K
    [HierarchyTokenBucketClass]
    Parent=1:0
    ClassId=1:5
    Rate=1M
    [NetworkEmulator]
    Parent=1:5
    Handle=15
    DelaySec=10ms
    DelayJitterSec=1ms
    LossRate=1%
    DuplicateRate=0%
    PacketLimit=50
    [HierarchyTokenBucketClass]
    Parent=1:0
    ClassId=1:6
    Rate=1M
    [StochasticFairnessQueueing]
    Parent=1:6
    Handle=16
    PerturbPeriodSec=10
    [HierarchyTokenBucketClass]
    Parent=1:0
    ClassId=1:7
    Rate=1M
    [FairQueueingControlledDelay]
    Parent=1:7
    Handle=17
    PacketLimit=500
    MemoryLimitBytes=1M
    Flows=64
    TargetSec=10ms
    IntervalSec=200ms
    QuantumBytes=1000
    ECN=no
    [HierarchyTokenBucketClass]
    Parent=1:0
    ClassId=1:8
    Rate=1M
    [CAKE]
    Parent=1:8
    Handle=18
    Bandwidth=10M
    OverheadBytes=18
    MPUBytes=64
    CompensationMode=ptm
    FlowIsolationMode=dual-src-host
    NAT=yes
    PriorityQueueingPreset=diffserv4
    Wash=yes
    SplitGSO=no
    RTTSec=50ms
    AckFilter=yes
    [QDisc]
    Parent=clsact
    Handle=ffff
  /etc/sysctl.d/60-a.conf: |
    net.ipv4.ip_forward = 1
    net.ipv4.ip_default_ttl = 65
    net.ipv4.ip_nonlocal_bind = 1
    net.ipv4.ip_no_pmtu_disc = 1
    net.ipv4.fwmark_reflect = 1
    net.ipv4.fib_multipath_hash_policy = 1
    net.ipv4.fib_multipath_use_neigh = 1
    net.ipv4.icmp_echo_ignore_all = 1
    net.ipv4.icmp_echo_ignore_broadcasts = 0
    net.ipv4.icmp_ignore_bogus_error_responses = 0
    net.ipv4.tcp_syncookies = 2
    net.ipv4.tcp_l3mdev_accept = 1
    net.ipv4.udp_l3mdev_accept = 1
    net.ipv4.ip_local_port_range = 20000 30000
    net.ipv4.conf.eth1.forwarding = 0
    net.ipv4.conf.eth1.rp_filter = 1
    net.ipv4.conf.eth1.proxy_arp = 1
    net.ipv4.conf.eth1.proxy_arp_pvlan = 1
    net.ipv4.conf.eth1.arp_filter = 1
    net.ipv4.conf.eth1.arp_ignore = 1
    net.ipv4.conf.eth1.arp_announce = 2
    net.ipv4.conf.eth1.arp_notify = 1
    net.ipv4.conf.eth1.arp_accept = 1
    net.ipv4.conf.eth1.promote_secondaries = 1
    net.ipv4.conf.eth1.route_localnet = 1
    net.ipv4.conf.eth1.accept_local = 1
    net.ipv4.conf.eth1.src_valid_mark = 1
    net.ipv4.conf.eth1.log_martians = 1
    net.ipv4.conf.eth1.ignore_routes_with_linkdown = 1
    net.ipv4.conf.eth1.force_igmp_version = 2
    net.ipv4.conf.eth1.accept_redirects = 0
    net.ipv4.conf.eth1.send_redirects = 0
    net.ipv4.conf.eth1.secure_redirects = 0
    net.ipv4.conf.eth1.accept_source_route = 0
    net.ipv6.ip_nonlocal_bind = 1
    net.ipv6.fib_multipath_hash_policy = 1
    net.ipv6.conf.eth1.forwarding = 1
    net.ipv6.conf.eth1.disable_ipv6 = 1
    net.ipv6.conf.eth1.accept_ra = 2
    net.ipv6.conf.eth1.accept_ra_defrtr = 0
    net.ipv6.conf.eth1.accept_ra_pinfo = 0
    net.ipv6.conf.eth1.accept_redirects = 0
    net.ipv6.conf.eth1.accept_source_route = 1
    net.ipv6.conf.eth1.autoconf = 0
    net.ipv6.conf.eth1.use_tempaddr = 2
    net.ipv6.conf.eth1.temp_valid_lft = 9000
    net.ipv6.conf.eth1.temp_prefered_lft = 8000
    net.ipv6.conf.eth1.addr_gen_mode = 1
    net.ipv6.conf.eth1.accept_dad = 2
    net.ipv6.conf.eth1.dad_transmits = 2
    net.ipv6.conf.eth1.hop_limit = 65
    net.ipv6.conf.eth1.mtu = 1400
    net.ipv6.conf.eth1.proxy_ndp = 1
    net.ipv6.conf.eth1.keep_addr_on_down = 1
    net.ipv6.conf.eth1.ignore_routes_with_linkdown = 1
    net.ipv6.conf.eth1.router_solicitations = 2
    net.ipv6.conf.eth1.router_solicitation_delay = 2
    net.ipv6.neigh.eth1.retrans_time_ms = 2000
    net.ipv6.neigh.eth1.base_reachable_time_ms = 20000
  /run/sysctl.d/60-b.conf: |
    net/ipv6/conf/default/accept_ra = 2
  /usr/lib/sysctl.d/60-c.conf: |
    -net.ipv4.conf.*.rp_filter = 2
expect:
  qdiscs: ["htb 1: dev eth0 root", cake dev eth0 parent 1:8]
  classes: [htb 1:1 dev eth0 rate 1Mbit]
  commands:
    - { run: tc qdisc show dev eth0; tc class show dev eth0, matches: "qdisc htb[^]*class htb" }
  sysctl:
    kernel.hostname: netproof
    net.ipv6.conf.default.accept_ra: 2
    net.ipv4.conf.eth0.rp_filter: 2
    net.ipv4.ip_forward: 1
    net.ipv4.ip_default_ttl: 65
    net.ipv4.ip_nonlocal_bind: 1
    net.ipv4.ip_no_pmtu_disc: 1
    net.ipv4.fwmark_reflect: 1
    net.ipv4.fib_multipath_hash_policy: 1
    net.ipv4.fib_multipath_use_neigh: 1
    net.ipv4.icmp_echo_ignore_all: 1
    net.ipv4.icmp_echo_ignore_broadcasts: 0
    net.ipv4.icmp_ignore_bogus_error_responses: 0
    net.ipv4.tcp_syncookies: 2
    net.ipv4.tcp_l3mdev_accept: 1
    net.ipv4.udp_l3mdev_accept: 1
    net.ipv4.ip_local_port_range: 20000 30000
    net.ipv4.conf.eth1.forwarding: 0
    net.ipv4.conf.eth1.rp_filter: 1
    net.ipv4.conf.eth1.proxy_arp: 1
    net.ipv4.conf.eth1.proxy_arp_pvlan: 1
    net.ipv4.conf.eth1.arp_filter: 1
    net.ipv4.conf.eth1.arp_ignore: 1
    net.ipv4.conf.eth1.arp_announce: 2
    net.ipv4.conf.eth1.arp_notify: 1
    net.ipv4.conf.eth1.arp_accept: 1
    net.ipv4.conf.eth1.promote_secondaries: 1
    net.ipv4.conf.eth1.route_localnet: 1
    net.ipv4.conf.eth1.accept_local: 1
    net.ipv4.conf.eth1.src_valid_mark: 1
    net.ipv4.conf.eth1.log_martians: 1
    net.ipv4.conf.eth1.ignore_routes_with_linkdown: 1
    net.ipv4.conf.eth1.force_igmp_version: 2
    net.ipv4.conf.eth1.accept_redirects: 0
    net.ipv4.conf.eth1.send_redirects: 0
    net.ipv4.conf.eth1.secure_redirects: 0
    net.ipv4.conf.eth1.accept_source_route: 0
    net.ipv6.ip_nonlocal_bind: 1
    net.ipv6.fib_multipath_hash_policy: 1
    net.ipv6.conf.eth1.forwarding: 1
    net.ipv6.conf.eth1.disable_ipv6: 1
    net.ipv6.conf.eth1.accept_ra: 2
    net.ipv6.conf.eth1.accept_ra_defrtr: 0
    net.ipv6.conf.eth1.accept_ra_pinfo: 0
    net.ipv6.conf.eth1.accept_redirects: 0
    net.ipv6.conf.eth1.accept_source_route: 1
    net.ipv6.conf.eth1.autoconf: 0
    net.ipv6.conf.eth1.use_tempaddr: 2
    net.ipv6.conf.eth1.temp_valid_lft: 9000
    net.ipv6.conf.eth1.temp_prefered_lft: 8000
    net.ipv6.conf.eth1.addr_gen_mode: 1
    net.ipv6.conf.eth1.accept_dad: 2
    net.ipv6.conf.eth1.dad_transmits: 2
    net.ipv6.conf.eth1.hop_limit: 65
    net.ipv6.conf.eth1.mtu: 1400
    net.ipv6.conf.eth1.proxy_ndp: 1
    net.ipv6.conf.eth1.keep_addr_on_down: 1
    net.ipv6.conf.eth1.ignore_routes_with_linkdown: 1
    net.ipv6.conf.eth1.router_solicitations: 2
    net.ipv6.conf.eth1.router_solicitation_delay: 2
    net.ipv6.neigh.eth1.retrans_time_ms: 2000
    net.ipv6.neigh.eth1.base_reachable_time_ms: 20000
