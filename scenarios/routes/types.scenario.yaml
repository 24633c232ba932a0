name: routes of other types drop or refuse what they match
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Route]
    Type=blackhole
    Destination=198.51.100.0/26

    [Route]
    Type=unreachable
    Destination=198.51.100.64/26

    [Route]
    Type=prohibit
    Destination=198.51.100.128/26

    [Route]
    Type=throw
    Destination=198.51.100.192/26

    [Route]
    Type=local
    Destination=203.0.113.0/24

    [Route]
    Type=blackhole
    Destination=2001:db8:dead::/48
expect:
  routes:
    - blackhole 198.51.100.0/26
    - unreachable 198.51.100.64/26
    - prohibit 198.51.100.128/26
    - throw 198.51.100.192/26
    - local 203.0.113.0/24 dev eth0 table local
    - blackhole 2001:db8:dead::/48
  route-get:
    198.51.100.1: blackhole
    198.51.100.129: prohibit
