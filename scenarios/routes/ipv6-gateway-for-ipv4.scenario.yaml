name: an IPv4 route can go by an IPv6 gateway
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Route]
    Destination=198.51.100.0/24
    Gateway=fe80::1
expect:
  routes:
    - 198.51.100.0/24 via inet6 fe80::1 dev eth0
