name: an address of all zeros takes a free network from the pool
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=0.0.0.0/28
    Address=::/64
expect:
  addresses:
    - within 192.168.0.0/16 prefixlen 28 dev eth0
    - within fd00::/8 prefixlen 64 dev eth0
