name: of two default routes the lower metric wins
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.10/24

    [Route]
    Gateway=192.0.2.1
    Metric=200

    [Route]
    Gateway=192.0.2.2
    Metric=50
expect:
  addresses: [192.0.2.10/24 dev eth0]
  routes:
    - default via 192.0.2.1 dev eth0 metric 200
    - default via 192.0.2.2 dev eth0 metric 50
  route-get:
    203.0.113.1: via 192.0.2.2 dev eth0
