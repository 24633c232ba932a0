name: UseRoutes=no passes over the lease's routes
links:
  eth0:
    peer:
      dhcp4: { lease: 192.0.2.10/24, routes: [198.51.100.0/24 via 192.0.2.5] }
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    DHCP=ipv4

    [DHCP]
    UseRoutes=no
expect:
  addresses: [192.0.2.10/24 dev eth0]
  absent:
    routes: [198.51.100.0/24]
