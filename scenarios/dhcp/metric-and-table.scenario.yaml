name: RouteMetric= and RouteTable= place the lease's routes
links:
  eth0:
    peer:
      dhcp4: { lease: 192.0.2.10/24, router: 192.0.2.1 }
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    DHCP=ipv4

    [DHCP]
    RouteMetric=77
    RouteTable=42
expect:
  routes: [default via 192.0.2.1 dev eth0 table 42 metric 77]
  absent:
    routes: [default]
