name: DHCP=ipv6 with WithoutRA= gets a lease where advertisements are ignored
links:
  eth0:
    peer:
      dhcp6: { lease: 2001:db8::100 }
      ra: { prefix: 2001:db8::/64 }
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    DHCP=ipv6
    IPv6AcceptRA=no

    [DHCPv6]
    WithoutRA=solicit
expect:
  addresses: [2001:db8::100/128 dev eth0 dynamic]
  sysctl:
    net.ipv6.conf.eth0.accept_ra: 0
  absent:
    routes: ["::/0"]
