name: Peer= makes a point-to-point address with a route to the other end
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Address]
    Address=192.0.2.10/32
    Peer=198.51.100.1/32
expect:
  addresses: [192.0.2.10 peer 198.51.100.1/32 dev eth0]
  routes: [198.51.100.1 dev eth0 proto kernel src 192.0.2.10]
