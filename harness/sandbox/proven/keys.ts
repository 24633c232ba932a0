import { kindsIn } from './use.ts';

/** By type of file and section. A key stands for its plain values: `sortOfValue` in settings.ts sets the others apart. */
export const KEYS = kindsIn({
  'network [Address] ': `AddPrefixRoute Address AutoJoin Broadcast DuplicateAddressDetection HomeAddress Label
    ManageTemporaryAddress Peer PreferredLifetime PrefixRoute RouteMetric Scope`,
  'network [BFIFO] ': 'Handle LimitBytes Parent',
  'network [BridgeFDB] ': 'AssociatedWith Destination MACAddress VLANId VNI',
  'network [BridgeMDB] ': 'MulticastGroupAddress VLANId',
  'network [BridgeVLAN] ': 'EgressUntagged PVID VLAN',
  'network [Bridge] ': `AllowPortToBeRoot Cost FastLeave HairPin Isolated Learning MulticastFlood MulticastRouter
    MulticastToUnicast NeighborSuppression Priority ProxyARP ProxyARPWiFi UnicastFlood UseBPDU`,
  'network [CAKE] ': `AckFilter Bandwidth CompensationMode FlowIsolationMode Handle MPUBytes NAT OverheadBytes
    Parent PriorityQueueingPreset RTTSec SplitGSO Wash`,
  'network [DHCPPrefixDelegation] ': `Announce Assign ManageTemporaryAddress RouteMetric SubnetId Token
    UplinkInterface`,
  'network [DHCPServerStaticLease] ': 'Address MACAddress',
  'network [DHCPServer] ': `BindToInterface BootFilename BootServerAddress BootServerName DNS DefaultLeaseTimeSec
    EmitDNS EmitNTP EmitRouter EmitSIP EmitTimezone MaxLeaseTimeSec NTP PersistLeases PoolOffset PoolSize
    RapidCommit Router SIP SendOption SendVendorOption ServerAddress Timezone UplinkInterface`,
  'network [DHCP] ': `Anonymize ClientIdentifier CriticalConnection DUIDRawData DUIDType Hostname IAID ListenPort
    RapidCommit RequestBroadcast RouteMetric RouteTable SendHostname UseDNS UseDomains UseHostname UseMTU UseNTP
    UseRoutes UseTimezone UserClass VendorClassIdentifier`,
  'network [DHCPv4] ': `AllowList Anonymize ClientIdentifier CriticalConnection DUIDRawData DUIDType DenyList
    FallbackLeaseLifetimeSec Hostname IAID IPServiceType IPv6OnlyMode InitialAdvertisedReceiveWindow
    InitialCongestionWindow Label ListenPort MaxAttempts QuickAck RapidCommit RequestAddress RequestBroadcast
    RequestOptions RouteMTUBytes RouteMetric RouteTable RoutesToDNS RoutesToNTP SendDecline SendHostname SendOption
    SendRelease SendVendorOption UseCaptivePortal UseDNS UseDomains UseGateway UseHostname UseMTU UseNTP UseRoutes
    UseSIP UseTimezone UserClass VendorClassIdentifier`,
  'network [DHCPv6PrefixDelegation] ': 'Announce Assign SubnetId Token',
  'network [DHCPv6] ': `DUIDRawData DUIDType Hostname IAID PrefixDelegationHint RapidCommit RequestOptions
    RouteMetric SendHostname SendRelease UnassignedSubnetPolicy UseAddress UseCaptivePortal UseDNS
    UseDelegatedPrefix UseDomains UseHostname UseNTP UserClass WithoutRA`,
  'network [FairQueueingControlledDelay] ': `ECN Flows Handle IntervalSec MemoryLimitBytes PacketLimit Parent
    QuantumBytes TargetSec`,
  'network [HierarchyTokenBucketClass] ': `BufferBytes CeilBufferBytes CeilRate ClassId Parent Priority QuantumBytes
    Rate`,
  'network [HierarchyTokenBucket] ': 'DefaultClass Handle Parent RateToQuantum',
  'network [IPv6AcceptRA] ': `DHCPv6Client PrefixAllowList PrefixDenyList RouteAllowList RouteDenyList RouteMetric
    RouteTable RouterDenyList Token UseAutonomousPrefix UseCaptivePortal UseDNS UseDomains UseGateway UseHopLimit
    UseMTU UseOnLinkPrefix UsePREF64 UseRoutePrefix`,
  'network [IPv6AddressLabel] ': 'Label Prefix',
  'network [IPv6PREF64Prefix] ': 'LifetimeSec Prefix',
  'network [IPv6PrefixDelegation] ': `DNS EmitDNS EmitDomains Managed OtherInformation RouterLifetimeSec
    RouterPreference`,
  'network [IPv6Prefix] ': `AddressAutoconfiguration Assign OnLink PreferredLifetimeSec Prefix RouteMetric Token
    ValidLifetimeSec`,
  'network [IPv6RoutePrefix] ': 'LifetimeSec Route',
  'network [IPv6SendRA] ': `DNS DNSLifetimeSec Domains EmitDNS EmitDomains HopLimit Managed OtherInformation
    RouterLifetimeSec RouterPreference UplinkInterface`,
  'network [Link] ': `ARP ActivationPolicy AllMulticast Group MACAddress MTUBytes Multicast Promiscuous
    RequiredFamilyForOnline RequiredForOnline Unmanaged`,
  'network [Match] ': 'Architecture Driver Host Kind MACAddress Name Path PermanentMACAddress Type',
  'network [Neighbor] ': 'Address LinkLayerAddress MACAddress',
  'network [NetworkEmulator] ': 'DelayJitterSec DelaySec DuplicateRate Handle LossRate PacketLimit Parent',
  'network [Network] ': `ActiveSlave Address BindCarrier Bond Bridge ConfigureWithoutCarrier DHCP
    DHCPPrefixDelegation DHCPServer DHCPv6PrefixDelegation DNS DNSDefaultRoute DNSOverTLS DNSSEC
    DNSSECNegativeTrustAnchors DefaultRouteOnDevice Description Domains EmitLLDP Gateway IPForward IPMasquerade
    IPVLAN IPVTAP IPv4AcceptLocal IPv4Forwarding IPv4LLRoute IPv4LLStartAddress IPv4ProxyARP IPv4ProxyARPPrivateVLAN
    IPv4ReversePathFilter IPv4RouteLocalnet IPv6AcceptRA IPv6AcceptRouterAdvertisements
    IPv6DuplicateAddressDetection IPv6Forwarding IPv6HopLimit IPv6LinkLocalAddressGenerationMode IPv6MTUBytes
    IPv6PrefixDelegation IPv6PrivacyExtensions IPv6ProxyNDP IPv6ProxyNDPAddress IPv6SendRA IPv6StableSecretAddress
    IPv6Token IgnoreCarrierLoss KeepConfiguration KeepMaster LLDP LLMNR LinkLocalAddressing MACVLAN MACVTAP
    MulticastDNS MulticastIGMPVersion NTP PrimarySlave ProxyARP Tunnel UseDomains VLAN VRF VXLAN Xfrm`,
  'network [NextHop] ': 'Blackhole Family Gateway Group Id OnLink',
  'network [PFIFO] ': 'Handle PacketLimit Parent',
  'network [QDisc] ': 'Handle Parent',
  'network [Route] ': `Destination FastOpenNoCookie Gateway GatewayOnLink GatewayOnlink HopLimit IPv6Preference
    InitialAdvertisedReceiveWindow InitialCongestionWindow MTUBytes Metric MultiPathRoute NextHop PreferredSource
    Protocol QuickAck Scope Source TCPAdvertisedMaximumSegmentSize TCPCongestionControlAlgorithm
    TCPRetransmissionTimeoutSec TTLPropagate Table Type`,
  'network [RoutingPolicyRule] ': `DestinationPort Family FirewallMark From GoTo IPProtocol IncomingInterface
    InvertRule OutgoingInterface Priority SourcePort SuppressInterfaceGroup SuppressPrefixLength Table To Type
    TypeOfService User`,
  'network [StochasticFairnessQueueing] ': 'Handle Parent PerturbPeriodSec',
  'network [TokenBucketFilter] ': 'BurstBytes Handle LatencySec LimitBytes MPUBytes MTUBytes Parent PeakRate Rate',
  'netdev [Bond] ': `ARPAllTargets ARPIPTargets ARPIntervalSec ARPMissedMax ARPValidate AdSelect AllSlavesActive
    DownDelaySec DynamicTransmitLoadBalancing FailOverMACPolicy GratuitousARP LACPTransmitRate
    LearnPacketIntervalSec MIIMonitorSec MinLinks Mode PacketsPerSlave PeerNotifyDelaySec PrimaryReselectPolicy
    ResendIGMP TransmitHashPolicy UpDelaySec`,
  'netdev [Bridge] ': `AgeingTimeSec DefaultPVID FDBMaxLearned ForwardDelaySec GroupForwardMask HelloTimeSec
    MaxAgeSec MulticastIGMPVersion MulticastQuerier MulticastSnooping Priority STP VLANFiltering VLANProtocol`,
  'netdev [GENEVE] ': 'DestinationPort Id Remote TOS TTL UDPChecksum',
  'netdev [IPVLAN] ': 'Flags Mode',
  'netdev [IPVTAP] ': 'Flags Mode',
  'netdev [MACVLAN] ': 'BroadcastMulticastQueueLength Mode SourceMACAddress',
  'netdev [MACVTAP] ': 'Mode',
  'netdev [Match] ': 'Architecture Host Name',
  'netdev [NetDev] ': `Description Kind=bond Kind=bridge Kind=dummy Kind=geneve Kind=gre Kind=gretap Kind=ifb
    Kind=ip6gre Kind=ip6gretap Kind=ip6tnl Kind=ipip Kind=ipvlan Kind=ipvtap Kind=macvlan Kind=macvtap Kind=sit
    Kind=tap Kind=tun Kind=vcan Kind=veth Kind=vlan Kind=vrf Kind=vti Kind=vti6 Kind=vxcan Kind=vxlan Kind=wireguard
    Kind=xfrm MACAddress MTUBytes Name`,
  'netdev [Peer] ': 'MACAddress Name',
  'netdev [Tap] ': 'MultiQueue OneQueue PacketInfo VNetHeader',
  'netdev [Tun] ': 'MultiQueue OneQueue PacketInfo VNetHeader',
  'netdev [Tunnel] ': `AllowLocalRemote CopyDSCP DiscoverPathMTU EncapsulationLimit IPv6FlowLabel ISATAP
    IgnoreDontFragment Independent InputKey Key Local Mode OutputKey Remote SerializeTunneledPackets TOS TTL`,
  'netdev [VLAN] ': 'EgressQOSMaps GVRP Id IngressQOSMaps LooseBinding MVRP Protocol ReorderHeader',
  'netdev [VRF] ': 'Table TableId',
  'netdev [VXCAN] ': 'Peer',
  'netdev [VXLAN] ': `ARPProxy DestinationPort FDBAgeingSec FlowLabel GenericProtocolExtension Group
    GroupPolicyExtension IPDoNotFragment Id Independent L2MissNotification L3MissNotification Local MacLearning
    MaximumFDBEntries PortRange ReduceARPProxy Remote RemoteChecksumRx RemoteChecksumTx RouteShortCircuit TOS TTL
    UDP6ZeroCheckSumRx UDP6ZeroCheckSumTx UDP6ZeroChecksumRx UDP6ZeroChecksumTx UDPCheckSum UDPChecksum VNI`,
  'netdev [WireGuardPeer] ': `AllowedIPs Endpoint PersistentKeepalive PresharedKey PresharedKeyFile PublicKey
    RouteMetric RouteTable`,
  'netdev [WireGuard] ': 'FirewallMark FwMark ListenPort PrivateKey PrivateKeyFile RouteMetric RouteTable',
  'netdev [Xfrm] ': 'Independent InterfaceId',
  'link [Link] ': `Alias AlternativeName Description GenericReceiveOffload GenericSegmentOffloadMaxBytes
    GenericSegmentOffloadMaxSegments GenericSegmentationOffload LargeReceiveOffload MACAddress MACAddressPolicy
    MTUBytes Name ReceiveChecksumOffload TCP6SegmentationOffload TCPSegmentationOffload TransmitChecksumOffload
    TransmitQueueLength WakeOnLan`,
  'link [Match] ': 'Architecture Driver Host Kind MACAddress OriginalName Path PermanentMACAddress Type',
  'networkd.conf [DHCP] ': 'DUIDRawData DUIDType',
  'networkd.conf [DHCPv4] ': 'DUIDRawData DUIDType',
  'networkd.conf [DHCPv6] ': 'DUIDRawData DUIDType',
  'networkd.conf [Network] ': `IPv4Forwarding IPv6Forwarding IPv6PrivacyExtensions ManageForeignNextHops
    ManageForeignRoutes ManageForeignRoutingPolicyRules RouteTable SpeedMeter SpeedMeterIntervalSec UseDomains`,
  'resolved.conf [Resolve] ': 'Cache DNS DNSOverTLS DNSSEC Domains FallbackDNS LLMNR MulticastDNS',
  'match of ': 'foreign-hardware',
});
