name: with two uplinks, an answer leaves by the link whose address it has
links: [eth0, eth1]
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.10/24
    Gateway=192.0.2.1
  10-eth1.network: |
    [Match]
    Name=eth1

    [Network]
    Address=198.51.100.10/24

    [Route]
    Gateway=198.51.100.1
    Table=200

    [RoutingPolicyRule]
    From=198.51.100.10/32
    Table=200
    Priority=200
expect:
  addresses: [192.0.2.10/24 dev eth0]
  rules: [from 198.51.100.10 lookup 200 priority 200]
  route-get:
    203.0.113.1: via 192.0.2.1 dev eth0
    203.0.113.1 from 198.51.100.10: via 198.51.100.1 dev eth1 table 200
