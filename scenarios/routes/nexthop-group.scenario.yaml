name: a route can name a weighted group of nexthops
systemd: ">=249"
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.10/24

    [NextHop]
    Id=21
    Gateway=192.0.2.1

    [NextHop]
    Id=22
    Gateway=192.0.2.2

    [NextHop]
    Id=10
    Group=21:3 22

    [Route]
    Destination=198.51.100.0/24
    NextHop=10
expect:
  addresses: [192.0.2.10/24 dev eth0]
  nexthops:
    - id 10 group 21,3/22
  routes:
    - 198.51.100.0/24 nhid 10 nexthop via 192.0.2.1 weight 3 nexthop via 192.0.2.2 weight 1
