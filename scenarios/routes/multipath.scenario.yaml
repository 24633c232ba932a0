name: MultiPathRoute= spreads one route over weighted gateways
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.10/24

    [Route]
    Destination=198.51.100.0/24
    MultiPathRoute=192.0.2.1@eth0 10
    MultiPathRoute=192.0.2.2@eth0 20
expect:
  routes: |
    198.51.100.0/24
      nexthop via 192.0.2.1 dev eth0 weight 10
      nexthop via 192.0.2.2 dev eth0 weight 20
  exactly: [routes]
