name: a home router splits a delegated prefix over two LANs, and follows when the ISP renumbers
source: https://github.com/systemd/systemd/issues/43147
links:
  wan:
    peer:
      ra: { prefix: 2001:db8:1::/64 }
      dhcp6: { prefix: 2001:db8:aa00::/56 }
  lan:
    peer: &client
      files:
        10-client.network: |
          [Match]
          Name=lan guest
  guest:
    peer: *client
files:
  10-wan.network: |
    [Match]
    Name=wan

    [Network]
    DHCP=ipv6
    IPv6AcceptRA=yes
    IPForward=ipv6
  20-lan.network: |
    [Match]
    Name=lan

    [Network]
    IPv6SendRA=yes
    DHCPv6PrefixDelegation=yes

    [DHCPv6PrefixDelegation]
    SubnetId=1
  20-guest.network: |
    [Match]
    Name=guest

    [Network]
    IPv6SendRA=yes
    DHCPv6PrefixDelegation=yes

    [DHCPv6PrefixDelegation]
    SubnetId=2
  /etc/systemd/networkd.conf.d/forward.conf: |
    [Network]
    IPv6Forwarding=yes
expect:
  - addresses: [within 2001:db8:aa00:1::/64 dev lan, within 2001:db8:aa00:2::/64 dev guest]
    routes: [unreachable 2001:db8:aa00::/56]
  - peer: lan
    addresses: [within 2001:db8:aa00:1::/64 dev lan]
    reachable: [2001:db8:1::1]
  - peer: guest
    addresses: [within 2001:db8:aa00:2::/64 dev guest]
steps:
  - peer:
      wan:
        ra: { prefix: 2001:db8:1::/64 }
        dhcp6: { prefix: 2001:db8:bb00::/56 }
  - reconfigure: wan
  - expect:
      - addresses: [within 2001:db8:bb00:1::/64 dev lan, within 2001:db8:bb00:2::/64 dev guest]
        absent:
          addresses: [within 2001:db8:aa00::/56]
          routes: [unreachable 2001:db8:aa00::/56]
      - peer: lan
        addresses: [within 2001:db8:bb00:1::/64 dev lan]
