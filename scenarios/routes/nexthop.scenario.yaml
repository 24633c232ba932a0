name: a [NextHop] section makes a nexthop object
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.10/24

    [NextHop]
    Id=7
    Gateway=192.0.2.1
expect:
  addresses: [192.0.2.10/24 dev eth0]
  nexthops:
    - id 7 via 192.0.2.1 dev eth0
  exactly: [nexthops]
