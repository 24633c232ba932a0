name: a destination with no prefix length is a host route
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.10/24

    [Route]
    Destination=198.51.100.7
    Gateway=192.0.2.1

    [Route]
    Destination=2001:db8:7::7
    Gateway=fe80::1
expect:
  addresses: [192.0.2.10/24 dev eth0]
  routes:
    - 198.51.100.7/32 via 192.0.2.1 dev eth0
    - 2001:db8:7::7/128 via fe80::1 dev eth0
  route-get:
    198.51.100.7: via 192.0.2.1 dev eth0
    198.51.100.8: unreachable
