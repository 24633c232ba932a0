name: a router that says "managed" starts DHCPv6, even without DHCP=
links:
  eth0:
    peer:
      ra: { prefix: 2001:db8::/64, autonomous: false }
      dhcp6: { lease: 2001:db8::100, dns: [2001:db8::53] }
files:
  10-eth0.network: |
    [Match]
    Name=eth0
expect:
  addresses: [2001:db8::100/128 dev eth0 dynamic]
  exactly: [addresses]
  routes: [default via fe80::1 dev eth0 proto ra]
  networkd:
    eth0: { dns: [2001:db8::53] }
