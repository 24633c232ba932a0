name: a /32 reaches a gateway outside it with GatewayOnLink=
links:
  eth0:
    peer:
      addresses: [198.51.100.1/32, 192.0.2.1/24]
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.10/32

    [Route]
    Gateway=198.51.100.1
    GatewayOnLink=yes
expect:
  routes: [default via 198.51.100.1 dev eth0 onlink]
  reachable: [198.51.100.1]
