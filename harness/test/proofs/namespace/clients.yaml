name: the clients for DHCP and router advertisements
links:
  eth0:
    peer:
      dhcp4:
        { lease: 192.0.2.10/24, router: 192.0.2.1, dns: 192.0.2.53, ntp: 192.0.2.123, domain: office.test, mtu: 1400 }
      names: { printer.office.test: 192.0.2.7 }
  eth1:
    peer:
      dhcp4: { lease: 198.51.100.10/24, router: 198.51.100.1, routes: [10.0.0.0/8 via 198.51.100.2] }
      ra: { prefix: "2001:db8:1::/64", dns: "2001:db8:1::53" }
  eth2:
    peer:
      ra: { prefix: "2001:db8:2::/64", routes: [{ to: "2001:db8:f::/48" }] }
      dhcp6: { lease: "2001:db8:2::10", prefix: "2001:db8:100::/56", dns: "2001:db8:2::53" }
  eth3:
  eth4:
files:
  10-eth0.network: |
    [Match]
    Name=eth0
    [Network]
    DHCP=ipv4
    IPv6AcceptRA=no
    UseDomains=yes
    [DHCPv4]
    ClientIdentifier=duid
    DUIDType=vendor
    DUIDRawData=00:00:ab:11:01:02
    IAID=7
    VendorClassIdentifier=proof
    UserClass=lab
    RequestBroadcast=yes
    ListenPort=68
    RapidCommit=no
    Anonymize=no
    SendHostname=no
    UseHostname=no
    UseTimezone=no
    UseDNS=yes
    UseNTP=yes
    UseMTU=yes
    UseDomains=yes
    UseRoutes=yes
    UseGateway=yes
    UseSIP=yes
    UseCaptivePortal=yes
    RouteMetric=50
    RouteTable=main
    RouteMTUBytes=1300
    RoutesToDNS=yes
    RoutesToNTP=yes
    Label=eth0:dhcp
    MaxAttempts=10
    SendRelease=yes
    SendDecline=no
    RequestAddress=192.0.2.10
    RequestOptions=42
    SendOption=200:string:a
    SendVendorOption=1:string:b
    AllowList=192.0.2.0/24
    DenyList=203.0.113.1
    IPServiceType=CS4
    FallbackLeaseLifetimeSec=forever
    InitialCongestionWindow=20
    InitialAdvertisedReceiveWindow=30
    QuickAck=yes
    IPv6OnlyMode=no
    CriticalConnection=no
  10-eth1.network: |
    [Match]
    Name=eth1
    [Network]
    DHCP=ipv4
    IPv6Token=::11
    [DHCP]
    ClientIdentifier=duid
    DUIDType=vendor
    DUIDRawData=00:00:ab:11:01:02
    IAID=7
    VendorClassIdentifier=proof
    UserClass=lab
    RequestBroadcast=yes
    ListenPort=68
    RapidCommit=no
    Anonymize=no
    SendHostname=no
    UseHostname=no
    UseTimezone=no
    UseDNS=yes
    UseNTP=yes
    UseMTU=yes
    UseDomains=yes
    UseRoutes=yes
    RouteMetric=60
    RouteTable=61
    CriticalConnection=yes
  10-eth2.network: |
    [Match]
    Name=eth2
    [Network]
    DHCP=ipv6
    [DHCPv6]
    UseAddress=yes
    UseDelegatedPrefix=yes
    UseDNS=yes
    UseNTP=yes
    UseDomains=yes
    UseHostname=no
    UseCaptivePortal=yes
    SendHostname=no
    SendRelease=yes
    PrefixDelegationHint=::/56
    WithoutRA=solicit
    RapidCommit=no
    DUIDType=link-layer
    DUIDRawData=00:01:02:00:00:00:00:03
    IAID=9
    RouteMetric=70
    UserClass=lab
    RequestOptions=31
    UnassignedSubnetPolicy=blackhole
    [IPv6AcceptRA]
    Token=::22
    UseDNS=yes
    UseDomains=yes
    UseMTU=yes
    UseHopLimit=yes
    UseGateway=yes
    UseRoutePrefix=yes
    UseAutonomousPrefix=yes
    UseOnLinkPrefix=yes
    UseCaptivePortal=yes
    UsePREF64=yes
    DHCPv6Client=always
    RouteMetric=71
    RouteTable=72
    PrefixAllowList=2001:db8:2::/64
    PrefixDenyList=2001:db8:d::
    RouteAllowList=2001:db8:f::/48
    RouteDenyList=2001:db8:d::
    RouterDenyList=fe80::d
  10-eth3.network: |
    [Match]
    Name=eth3
    [Network]
    DHCPPrefixDelegation=yes
    IPv6AcceptRA=no
    [DHCPPrefixDelegation]
    UplinkInterface=eth2
    SubnetId=3
    Announce=no
    Assign=yes
    Token=::1
    ManageTemporaryAddress=no
    RouteMetric=80
  10-eth4.network: |
    [Match]
    Name=eth4
    [Network]
    DHCPv6PrefixDelegation=yes
    IPv6AcceptRA=no
    [DHCPv6PrefixDelegation]
    SubnetId=4
    Announce=no
    Assign=yes
    Token=::1
  /etc/systemd/networkd.conf.d/duid.conf: |
    [Network]
    UseDomains=no
    [DHCP]
    DUIDType=vendor
    DUIDRawData=00:00:ab:11:01
    [DHCPv4]
    DUIDType=vendor
    DUIDRawData=00:00:ab:11:02
    [DHCPv6]
    DUIDType=vendor
    DUIDRawData=00:00:ab:11:03
  /etc/systemd/resolved.conf.d/a.conf: |
    [Resolve]
    DNS=192.0.2.53
    FallbackDNS=
    Domains=~.
    DNSSEC=no
    DNSOverTLS=no
    LLMNR=no
    MulticastDNS=no
    Cache=no
expect:
  addresses:
    - 192.0.2.10/24 dev eth0
    - 198.51.100.10/24 dev eth1
    - 2001:db8:1::11/64 dev eth1
    - 2001:db8:2::10/128 dev eth2
    - 2001:db8:2::22/64 dev eth2
    - 2001:db8:100:3::1/64 dev eth3
    - 2001:db8:100:4::1/64 dev eth4
  routes:
    [default via 192.0.2.1 metric 50, 10.0.0.0/8 via 198.51.100.2 table 61, "2001:db8:f::/48 via fe80::1 table 72"]
  dhcp-client: { eth0: { vendor-class: proof } }
  resolved: { eth0: { dns: [192.0.2.53], domains: [office.test] } }
  resolves: { printer: 192.0.2.7 }
steps:
  - renew: eth0
  - expect: { since: step, log: [ACK] }
