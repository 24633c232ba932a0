name: a route can name a weighted group of nexthops
systemd: ">=249"
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.10/24

    [NextHop]
    Id=1
    Gateway=192.0.2.1

    [NextHop]
    Id=2
    Gateway=192.0.2.2

    [NextHop]
    Id=10
    Group=1:3 2

    [Route]
    Destination=198.51.100.0/24
    NextHop=10
expect:
  nexthops:
    - id 10 group 1,3/2
  routes:
    - 198.51.100.0/24 nhid 10 nexthop via 192.0.2.1 weight 3 nexthop via 192.0.2.2 weight 1
