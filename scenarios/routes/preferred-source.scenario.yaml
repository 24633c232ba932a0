name: PreferredSource= picks the address that packets leave with
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.10/24
    Address=192.0.2.11/24

    [Route]
    Destination=198.51.100.0/24
    Gateway=192.0.2.1
    PreferredSource=192.0.2.11
expect:
  addresses: [192.0.2.10/24 dev eth0]
  routes:
    - 198.51.100.0/24 via 192.0.2.1 dev eth0 src 192.0.2.11
  route-get:
    198.51.100.1: via 192.0.2.1 dev eth0 src 192.0.2.11
