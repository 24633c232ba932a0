# What the catalogue covers: the netdev kinds, rules and keys of systemd.network(5) and systemd.netdev(5) as they were
# from 2013 to 2016. Some keys have since been renamed or dropped; a scenario then shows what each version does.
# `npm run docs` finds the scenarios for each kind and key, and fails if one has none.

kinds: bond bridge dummy gre gretap ip6gre ip6gretap ip6tnl ipip ipvlan macvlan sit tap tun vcan veth vlan vrf vti vti6
  vxcan vxlan

rules:
  Files are tried in lexical order: files/lexical-order
  The first match wins: files/lexical-order
  /etc wins over /run, and /run over /usr/lib: files/precedence
  An empty file masks: files/masking
  A link to /dev/null masks: files/masking
  Other extensions are ignored: files/other-extensions
  Drop-in folders and their precedence: files/drop-ins
  An empty [Match]: match/empty
  Globs: match/globs
  Links that appear later: lifecycle/later-link
  An existing netdev is reused: lifecycle/existing-netdev
  Configuration stays when networkd stops: lifecycle/stop
  Addresses from the pool: addresses/pool
  A destination with no length is a host route: routes/host-route
  K, M and G suffixes: links/mtu-suffixes
  The MTU is raised to 1280 with IPv6: links/mtu-raised-for-ipv6
  IPv6 is off when nothing uses it: addresses/ipv6-unused
  IPMasquerade= implies forwarding: sysctl/masquerade-forwards
  A netdev's MAC follows its name and the machine id: netdevs/generated-mac

network:
  Match: MACAddress Path Driver Type Name Host Virtualization KernelCommandLine Architecture
  Link: MACAddress MTUBytes ARP
  Network: Description DHCP DHCPServer LinkLocal LinkLocalAddressing IPv4LLRoute IPv6Token LLMNR MulticastDNS DNSSEC
    DNSSECNegativeTrustAnchors LLDP EmitLLDP BindCarrier Address Gateway DNS Domains NTP IPForward IPMasquerade
    IPv6PrivacyExtensions IPv6AcceptRouterAdvertisements IPv6AcceptRA IPv6DuplicateAddressDetection IPv6HopLimit
    ProxyARP Bridge Bond VRF VLAN MACVLAN VXLAN Tunnel
  Address: Address Peer Broadcast Label PreferredLifetime HomeAddress DuplicateAddressDetection ManageTemporaryAddress
    PrefixRoute AutoJoin
  Route: Gateway Destination Source Metric Scope PreferredSource Table
  DHCP: UseDNS UseNTP UseMTU SendHostname UseHostname Hostname UseDomains UseRoutes UseTimezone CriticalConnection
    ClientIdentifier VendorClassIdentifier DUIDType DUIDRawData IAID RequestBroadcast RouteMetric RouteTable
  IPv6AcceptRA: UseDNS UseDomains RouteTable
  DHCPServer: PoolOffset PoolSize DefaultLeaseTimeSec MaxLeaseTimeSec EmitDNS DNS EmitNTP NTP EmitRouter EmitTimezone
    Timezone
  Bridge: UnicastFlood HairPin UseBPDU FastLeave AllowPortToBeRoot Cost
  BridgeFDB: MACAddress VLANId
  BridgeVLAN: VLAN EgressUntagged PVID

netdev:
  Match: Host Virtualization KernelCommandLine Architecture
  NetDev: Description Name Kind MTUBytes MACAddress
  VLAN: Id
  MACVLAN: Mode
  IPVLAN: Mode
  VXLAN: Id Group TOS TTL MacLearning FDBAgeingSec ARPProxy L2MissNotification L3MissNotification RouteShortCircuit
    UDPCheckSum UDP6ZeroChecksumTx UDP6ZeroCheckSumRx
  Tunnel: Local Remote TOS TTL DiscoverPathMTU IPv6FlowLabel DiffServiceCodePoint CopyDSCP Mode
  Peer: Name MACAddress
  Tun: OneQueue MultiQueue PacketInfo VnetHeader User Group
  Tap: OneQueue MultiQueue PacketInfo VnetHeader User Group
  Bond: Mode TransmitHashPolicy LACPTransmitRate MIIMonitorSec UpDelaySec DownDelaySec LearnPacketIntervalSec AdSelect
    FailOverMACPolicy ARPValidate ARPIntervalSec ARPIPTargets ARPAllTargets PrimaryReselectPolicy ResendIGMP
    PacketsPerSlave GratuitousARP AllSlavesActive MinLinks

# Keys with no effect that can be observed.
unobservable:
  network [Network] Description: It is only for display, and reaches neither the kernel nor the link's state file.
  netdev [NetDev] Description: It is only for display, and does not become the link's alias.
