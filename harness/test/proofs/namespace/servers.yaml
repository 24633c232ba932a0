name: networkd as a DHCP server and a router, and a second networkd at each peer
links:
  eth0:
    peer:
      files:
        10.network: |
          [Match]
          Name=eth0
          [Link]
          MACAddress=02:00:00:00:05:05
          [Network]
          DHCP=yes
          EmitLLDP=yes
          [DHCP]
          Hostname=one
          [DHCPv4]
          Hostname=two
          [DHCPv6]
          Hostname=three
  eth1:
    peer:
      files:
        10.network: |
          [Match]
          Name=eth1
          [Network]
          IPv6AcceptRA=yes
files:
  10-eth0.network: |
    [Match]
    Name=eth0
    [Network]
    DHCPServer=yes
    IPv6SendRA=yes
    LLDP=yes
    [DHCPServer]
    ServerAddress=192.0.2.1/24
    PoolOffset=100
    PoolSize=10
    DefaultLeaseTimeSec=2h
    MaxLeaseTimeSec=3h
    UplinkInterface=:none
    EmitDNS=yes
    DNS=192.0.2.53
    EmitNTP=yes
    NTP=192.0.2.123
    EmitSIP=yes
    SIP=192.0.2.50
    EmitRouter=yes
    Router=192.0.2.254
    EmitTimezone=yes
    Timezone=UTC
    BootServerAddress=192.0.2.69
    BootServerName=boot
    BootFilename=pxe
    SendOption=200:string:a
    SendVendorOption=1:string:b
    BindToInterface=yes
    RapidCommit=no
    PersistLeases=yes
    [DHCPServerStaticLease]
    MACAddress=02:00:00:00:05:05
    Address=192.0.2.55
    [IPv6SendRA]
    Managed=no
    OtherInformation=no
    RouterLifetimeSec=1000
    RouterPreference=high
    HopLimit=33
    UplinkInterface=:none
    EmitDNS=yes
    DNS=2001:db8::53
    EmitDomains=yes
    Domains=office.test
    DNSLifetimeSec=900
    [IPv6Prefix]
    Prefix=2001:db8::/64
    AddressAutoconfiguration=yes
    OnLink=yes
    PreferredLifetimeSec=1000
    ValidLifetimeSec=2000
    Assign=yes
    Token=::1
    RouteMetric=90
    [IPv6RoutePrefix]
    Route=2001:db8:f::/48
    LifetimeSec=1000
    [IPv6PREF64Prefix]
    Prefix=64:ff9b::/96
    LifetimeSec=1000
  10-eth1.network: |
    [Match]
    Name=eth1
    [Network]
    IPv6PrefixDelegation=static
    [IPv6PrefixDelegation]
    RouterLifetimeSec=1000
    RouterPreference=low
    Managed=no
    OtherInformation=no
    EmitDNS=yes
    DNS=2001:db8:1::53
    EmitDomains=no
    [IPv6Prefix]
    Prefix=2001:db8:1::/64
expect:
  - addresses: [192.0.2.1/24 dev eth0, "2001:db8::1/64 dev eth0"]
    commands: [{ run: networkctl lldp --no-legend, matches: "^eth0 .*\\bpeer\\b" }]
  - peer: eth0
    addresses: [192.0.2.55/24, "within 2001:db8::/64"]
    routes: [default via 192.0.2.254, "2001:db8:f::/48 via fe80::ff:fe00:1"]
    networkd: { eth0: { ntp: [192.0.2.123] } }
  - peer: eth1
    addresses: ["within 2001:db8:1::/64"]
