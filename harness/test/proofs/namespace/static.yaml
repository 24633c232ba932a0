name: addresses, routes, rules and what a link is matched by
links:
  eth0: { nic: veth, peer: { addresses: [192.0.2.1/24, "2001:db8::1/64"] } }
  eth1: { nic: veth, mac: "02:00:00:00:01:01" }
  eth2: { nic: veth }
  eth3: { nic: veth }
files:
  05-radio.network: |
    [Match]
    Type=wlan
    [Network]
    Address=203.0.113.99/24
  05-permanent.network: |
    [Match]
    PermanentMACAddress=02:00:00:00:01:01
    [Network]
    Address=203.0.113.99/24
  05-path.network: |
    [Match]
    Path=pci-*
    [Network]
    Address=203.0.113.99/24
  10-eth0.network: |
    [Match]
    Name=eth0
    Type=ether
    Driver=veth
    Kind=veth
    Host=netproof
    Architecture=!s390x
    [Link]
    MTUBytes=1400
    MACAddress=02:00:00:00:02:00
    ARP=yes
    Multicast=yes
    AllMulticast=yes
    Promiscuous=yes
    Group=7
    ActivationPolicy=up
    RequiredForOnline=routable
    RequiredFamilyForOnline=ipv4
    [Network]
    Description=uplink
    Address=192.0.2.10/24
    Address=2001:db8::10/64
    Gateway=192.0.2.1
    DNS=192.0.2.53
    Domains=example.test
    NTP=192.0.2.123
    DNSDefaultRoute=yes
    DNSOverTLS=no
    DNSSEC=no
    DNSSECNegativeTrustAnchors=corp.test
    LLMNR=no
    MulticastDNS=no
    LinkLocalAddressing=ipv6
    IPv6LinkLocalAddressGenerationMode=stable-privacy
    IPv6StableSecretAddress=2001:db8::5ec
    IPv6AcceptRA=no
    IPv6MTUBytes=1300
    IPv6HopLimit=33
    IPv6DuplicateAddressDetection=2
    IPv6PrivacyExtensions=no
    IPv6ProxyNDP=yes
    IPv6ProxyNDPAddress=2001:db8::77
    IPv4Forwarding=yes
    IPv6Forwarding=yes
    IPv4AcceptLocal=yes
    IPv4RouteLocalnet=yes
    IPv4ProxyARP=yes
    IPv4ProxyARPPrivateVLAN=yes
    IPv4ReversePathFilter=loose
    MulticastIGMPVersion=v2
    KeepConfiguration=static
    IgnoreCarrierLoss=yes
    KeepMaster=yes
    ConfigureWithoutCarrier=yes
    [Address]
    Address=10.1.0.1/24
    Broadcast=10.1.0.127
    Label=eth0:a
    Scope=link
    RouteMetric=77
    DuplicateAddressDetection=none
    [Address]
    Address=10.2.0.1/32
    Peer=10.2.0.2/32
    AddPrefixRoute=no
    [Address]
    Address=2001:db8:3::1/64
    PreferredLifetime=0
    HomeAddress=yes
    ManageTemporaryAddress=yes
    PrefixRoute=yes
    [Address]
    Address=239.1.1.1/32
    AutoJoin=yes
    [Route]
    Destination=198.51.100.0/24
    Gateway=203.0.113.1
    GatewayOnLink=yes
    Metric=5
    PreferredSource=192.0.2.10
    Protocol=static
    Scope=global
    Table=named
    Type=unicast
    MTUBytes=1300
    InitialCongestionWindow=20
    InitialAdvertisedReceiveWindow=30
    QuickAck=yes
    FastOpenNoCookie=yes
    HopLimit=9
    TTLPropagate=yes
    TCPAdvertisedMaximumSegmentSize=1200
    TCPRetransmissionTimeoutSec=1
    TCPCongestionControlAlgorithm=reno
    [Route]
    Destination=2001:db8:9::/64
    Gateway=2001:db8:8::1
    GatewayOnlink=yes
    IPv6Preference=high
    [Route]
    Destination=10.8.0.0/16
    Source=0.0.0.0/0
    MultiPathRoute=192.0.2.1 2
    MultiPathRoute=192.0.2.2 3
    [Route]
    Destination=10.9.0.0/16
    NextHop=3
    [NextHop]
    Id=1
    Gateway=192.0.2.1
    Family=ipv4
    [NextHop]
    Id=2
    Gateway=203.0.113.2
    OnLink=yes
    [NextHop]
    Id=3
    Group=1 2
    [NextHop]
    Id=4
    Blackhole=yes
    [Neighbor]
    Address=192.0.2.7
    LinkLayerAddress=02:00:00:00:07:07
    [Neighbor]
    Address=192.0.2.8
    MACAddress=02:00:00:00:08:08
    [IPv6AddressLabel]
    Label=44
    Prefix=2001:db8:44::/48
    [RoutingPolicyRule]
    Priority=100
    From=192.0.2.0/24
    To=198.51.100.0/24
    Table=named
    TypeOfService=8
    FirewallMark=5/255
    IncomingInterface=eth0
    OutgoingInterface=eth1
    IPProtocol=tcp
    SourcePort=1000-2000
    DestinationPort=443
    User=0
    [RoutingPolicyRule]
    Priority=101
    Family=both
    FirewallMark=9
    InvertRule=yes
    SuppressPrefixLength=0
    SuppressInterfaceGroup=8
    [RoutingPolicyRule]
    Priority=102
    From=10.77.0.0/16
    Type=goto
    GoTo=103
    [RoutingPolicyRule]
    Priority=103
    From=10.77.0.0/16
    Type=prohibit
  10-eth1.network: |
    [Match]
    MACAddress=02:00:00:00:01:01
    [Network]
    DefaultRouteOnDevice=yes
    IPv4LLRoute=yes
    LinkLocalAddressing=ipv4
    IPv4LLStartAddress=169.254.7.7
    IPv6AcceptRouterAdvertisements=no
    ProxyARP=yes
    IPForward=yes
    [Link]
    RequiredForOnline=no
  10-eth2.network: |
    [Match]
    Name=eth2
    [Link]
    Unmanaged=yes
  10-eth3.network: |
    [Match]
    Name=eth3
    [Network]
    LinkLocalAddressing=no
    BindCarrier=eth0
    [Link]
    RequiredForOnline=no
  /run/systemd/network/10-eth3.network.d/a.conf: |
    [Network]
    Address=10.3.0.1/32
  /usr/local/lib/systemd/network/10-eth3.network.d/b.conf: |
    [Network]
    Address=10.3.0.2/32
  /usr/lib/systemd/network/10-eth3.network.d/c.conf: |
    [Network]
    Address=10.3.0.3/32
  /lib/systemd/network/10-eth3.network.d/d.conf: |
    [Network]
    Address=10.3.0.4/32
  /etc/systemd/networkd.conf: |
    [Network]
    RouteTable=named:70
    ManageForeignRoutes=no
    ManageForeignRoutingPolicyRules=no
    ManageForeignNextHops=no
    SpeedMeter=no
    SpeedMeterIntervalSec=20s
  /run/systemd/networkd.conf.d/a.conf: |
    [Network]
    IPv4Forwarding=yes
    IPv6Forwarding=yes
  /usr/lib/systemd/networkd.conf.d/b.conf: |
    [Network]
    IPv6PrivacyExtensions=yes
  /etc/systemd/system/systemd-networkd-wait-online.service.d/any.conf: |
    [Service]
    ExecStart=
    ExecStart=/usr/lib/systemd/systemd-networkd-wait-online --any
expect:
  addresses: [192.0.2.10/24 dev eth0, 169.254.7.7/16 dev eth1, 10.3.0.1/32, 10.3.0.2/32, 10.3.0.3/32, 10.3.0.4/32]
  routes: [198.51.100.0/24 via 203.0.113.1 table 70, 10.9.0.0/16 nhid 3, "2001:db8:9::/64 via 2001:db8:8::1 pref high"]
  rules: [from 10.77.0.0/16 prohibit]
  nexthops: [id 3 group 1/2]
  neighbours: [192.0.2.7 dev eth0 lladdr 02:00:00:00:07:07]
  route-get: { 192.0.2.9: dev eth0 }
  reachable: [192.0.2.1, "2001:db8::1"]
  networkd: { eth0: { setup: configured, ntp: [192.0.2.123] }, eth2: { setup: unmanaged } }
  online: true
  log: [Enumeration completed]
  events: [link eth0 up]
  order: [[address 192.0.2.10/24 dev eth0, route default via 192.0.2.1]]
  absent: { addresses: [203.0.113.99/24] }
