name: tunnels and WireGuard
timeout: 5min
files:
  20-gre1.netdev: |
    [NetDev]
    Name=gre1
    Kind=gre
    [Tunnel]
    Local=192.0.2.10
    Remote=192.0.2.1
    TTL=9
    TOS=4
    Key=5
    DiscoverPathMTU=yes
    SerializeTunneledPackets=yes
  20-gretap1.netdev: |
    [NetDev]
    Name=gretap1
    Kind=gretap
    [Tunnel]
    Local=192.0.2.10
    Remote=192.0.2.2
    InputKey=6
    OutputKey=7
    Independent=yes
    DiscoverPathMTU=no
    IgnoreDontFragment=yes
  20-ipip1.netdev: |
    [NetDev]
    Name=ipip1
    Kind=ipip
    [Tunnel]
    Local=192.0.2.10
    Remote=192.0.2.3
  20-sit1.netdev: |
    [NetDev]
    Name=sit1
    Kind=sit
    [Tunnel]
    Local=192.0.2.10
    Remote=192.0.2.4
    ISATAP=no
  20-vti1.netdev: |
    [NetDev]
    Name=vti1
    Kind=vti
    [Tunnel]
    Local=192.0.2.10
    Remote=192.0.2.5
    Key=8
  20-ip6gre1.netdev: |
    [NetDev]
    Name=ip6gre1
    Kind=ip6gre
    [Tunnel]
    Local=2001:db8::10
    Remote=2001:db8::1
  20-ip6gretap1.netdev: |
    [NetDev]
    Name=ip6gretap1
    Kind=ip6gretap
    [Tunnel]
    Local=2001:db8::10
    Remote=2001:db8::2
  20-vti61.netdev: |
    [NetDev]
    Name=vti61
    Kind=vti6
    [Tunnel]
    Local=2001:db8::10
    Remote=2001:db8::3
  20-ip6tnl1.netdev: |
    [NetDev]
    Name=ip6tnl1
    Kind=ip6tnl
    [Tunnel]
    Local=2001:db8::10
    Remote=2001:db8::4
    Mode=ip6ip6
    CopyDSCP=yes
    IPv6FlowLabel=inherit
    EncapsulationLimit=3
    AllowLocalRemote=yes
  20-vxlan0.netdev: |
    [NetDev]
    Name=vxlan0
    Kind=vxlan
    [VXLAN]
    VNI=5
    Local=192.0.2.10
    Remote=192.0.2.6
    DestinationPort=4789
    PortRange=5000-6000
    TOS=4
    TTL=9
    MacLearning=no
    FDBAgeingSec=100
    MaximumFDBEntries=50
    ReduceARPProxy=yes
    L2MissNotification=yes
    L3MissNotification=yes
    RouteShortCircuit=yes
    UDPChecksum=yes
    UDP6ZeroChecksumTx=yes
    UDP6ZeroChecksumRx=yes
    RemoteChecksumTx=yes
    RemoteChecksumRx=yes
    GroupPolicyExtension=yes
    IPDoNotFragment=yes
  20-vxlan1.netdev: |
    [NetDev]
    Name=vxlan1
    Kind=vxlan
    [VXLAN]
    Id=6
    Group=239.1.1.1
    ARPProxy=yes
    UDPCheckSum=yes
    UDP6ZeroCheckSumTx=yes
    UDP6ZeroCheckSumRx=yes
    GenericProtocolExtension=no
  20-vxlan2.netdev: |
    [NetDev]
    Name=vxlan2
    Kind=vxlan
    [VXLAN]
    VNI=7
    Independent=yes
    Local=2001:db8::10
    Remote=2001:db8::7
    FlowLabel=7
    DestinationPort=4790
  20-geneve0.netdev: |
    [NetDev]
    Name=geneve0
    Kind=geneve
    [GENEVE]
    Id=8
    Remote=192.0.2.8
    TOS=4
    TTL=9
    DestinationPort=6082
    UDPChecksum=yes
  20-xfrm0.netdev: |
    [NetDev]
    Name=xfrm0
    Kind=xfrm
    [Xfrm]
    InterfaceId=9
    Independent=no
  20-wg0.netdev: |
    [NetDev]
    Name=wg0
    Kind=wireguard
    [WireGuard]
    PrivateKey=GGDz9sHtpOE8DYUL4icI+Cu/oe8pIUVqIDqA9WEG6Vc=
    ListenPort=51820
    FirewallMark=42
    RouteTable=50
    RouteMetric=5
    [WireGuardPeer]
    PublicKey=inpYs/9v28O7NBLsmNxtsNgbEO5nZjbD7UAe5qSYRA8=
    PresharedKey=GGDz9sHtpOE8DYUL4icI+Cu/oe8pIUVqIDqA9WEG6Vc=
    AllowedIPs=10.1.0.0/16
    Endpoint=192.0.2.9:51820
    PersistentKeepalive=0
    RouteTable=51
    RouteMetric=6
  20-wg1.netdev: |
    [NetDev]
    Name=wg1
    Kind=wireguard
    [WireGuard]
    PrivateKeyFile=/etc/wireguard/wg1.key
    ListenPort=51821
    FwMark=43
    [WireGuardPeer]
    PublicKey=30GjMO35aOTnJDgZ1JT5IYbL34w7TqaOoX2eEgTOajg=
    PresharedKeyFile=/run/keys/shared.key
    AllowedIPs=10.2.0.0/16
  /etc/wireguard/wg1.key: |
    GGDz9sHtpOE8DYUL4icI+Cu/oe8pIUVqIDqA9WEG6Vc=
  /run/keys/shared.key: |
    GGDz9sHtpOE8DYUL4icI+Cu/oe8pIUVqIDqA9WEG6Vc=
  10-eth0.network: |
    [Match]
    Name=eth0
    [Network]
    Address=192.0.2.10/24
    Address=2001:db8::10/64
    IPv6AcceptRA=no
    Xfrm=xfrm0
    VXLAN=vxlan0
    VXLAN=vxlan1
    Tunnel=gre1
    Tunnel=ipip1
    Tunnel=sit1
    Tunnel=vti1
    Tunnel=ip6gre1
    Tunnel=ip6gretap1
    Tunnel=vti61
    Tunnel=ip6tnl1
  30-vxlan0.network: |
    [Match]
    Name=vxlan0
    [Network]
    LinkLocalAddressing=no
    [BridgeFDB]
    MACAddress=00:00:00:00:00:00
    Destination=192.0.2.66
    VNI=66
  30-wg0.network: |
    [Match]
    Name=wg0
    [Network]
    Address=10.0.0.1/24
expect:
  routes: [10.1.0.0/16 dev wg0 table 51 metric 6]
  wireguard:
    wg0:
      { listen-port: 51820, peers: { inpYs/9v28O7NBLsmNxtsNgbEO5nZjbD7UAe5qSYRA8=: { endpoint: "192.0.2.9:51820" } } }
    wg1: { public-key: vusmucdNusQBtIXWEZ0xmZXIXjxudqIQ8QEMRQ8p/CM= }
  commands:
    - { run: wg show wg1 preshared-keys, contains: GGDz9sHtpOE8DYUL4icI+Cu/oe8pIUVqIDqA9WEG6Vc= }
  links:
    geneve0:
      port: 6082
      remote: "192.0.2.8"
      tos: "0x4"
      ttl: 9
      df: unset
      udp_csum: true
      udp_zero_csum6_rx: true
    gre1:
      link_pointtopoint: true
      local: "192.0.2.10"
      pmtudisc: true
      ikey: "0.0.0.5"
      okey: "0.0.0.5"
      iseq: true
      oseq: true
    gretap1:
      ignore_df: true
    ip6gre1:
      encap_limit: 0
      tclass: "0x00"
      flowlabel: "0x00000"
    ip6tnl1:
      ip6_tnl_f_use_orig_flowlabel: true
      proto: ip6ip6
      ip6_tnl_f_rcv_dscp_copy: true
      ip6_tnl_f_allow_local_remote: true
    sit1:
      prefix: "2002::"
      prefixlen: 16
    vxlan0:
      dstport: 4789
      external: false
      port_range: { low: 5000, high: 6000 }
      learning: false
      proxy: true
      rsc: true
      l2miss: true
      l3miss: true
      ageing: 100
      limit: 50
      udp_zero_csum6_tx: true
      remcsum_tx: true
      remcsum_rx: true
      localbypass: true
    vxlan2:
      remote6: "2001:db8::7"
      local6: "2001:db8::10"
      label: "0x7"
    xfrm0:
      if_id: "0x9"
