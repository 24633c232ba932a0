name: a /32 lease reaches its router by a host route
links:
  eth0:
    peer:
      addresses: [198.51.100.1/24]
      dhcp4: { lease: 192.0.2.10/32, router: 198.51.100.1 }
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    DHCP=ipv4
expect:
  addresses: [192.0.2.10/32 dev eth0]
  routes:
    - 198.51.100.1 dev eth0 scope link
    - default via 198.51.100.1 dev eth0
