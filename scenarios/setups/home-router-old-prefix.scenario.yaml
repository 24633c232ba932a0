name: a home router deprecates the old prefix at its client when the ISP renumbers
source: https://github.com/systemd/systemd/issues/43313
known-failure:
  - systemd: "<252"
    reason: the router only stops advertising the old prefix, and a client of this version then drops its address
  - systemd: ">=252"
    reason: the router only stops advertising the old prefix, and the client goes on preferring it
links:
  wan:
    peer:
      ra: { prefix: 2001:db8:1::/64 }
      dhcp6: { prefix: 2001:db8:aa00::/56 }
  lan:
    peer:
      files:
        10-lan.network: |
          [Match]
          Name=lan
files:
  10-wan.network: |
    [Match]
    Name=wan

    [Network]
    DHCP=ipv6
  20-lan.network: |
    [Match]
    Name=lan

    [Network]
    IPv6SendRA=yes
    DHCPv6PrefixDelegation=yes
expect:
  peer: lan
  addresses: [within 2001:db8:aa00::/56 dev lan]
steps:
  - peer:
      wan:
        ra: { prefix: 2001:db8:1::/64 }
        dhcp6: { prefix: 2001:db8:bb00::/56 }
  - reconfigure: wan
  - expect:
      peer: lan
      addresses: [within 2001:db8:aa00::/56 dev lan deprecated]
