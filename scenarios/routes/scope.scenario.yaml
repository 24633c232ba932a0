name: Scope= sets how near a destination is
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Route]
    Destination=198.51.100.0/24
    Scope=link

    [Route]
    Destination=203.0.113.9/32
    Scope=host
expect:
  routes:
    - 198.51.100.0/24 dev eth0 scope link
    - 203.0.113.9 dev eth0 scope host
