name: IPv6Token= sets the host part of an advertised prefix
links:
  eth0:
    peer:
      ra: { prefix: 2001:db8::/64 }
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    IPv6Token=::1a:2b
expect:
  addresses: [2001:db8::1a:2b/64 dev eth0]
  exactly: [addresses]
