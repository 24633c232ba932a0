name: DHCPServer= leases from the pool that PoolOffset= and PoolSize= mark out
links:
  eth0:
    peer:
      files:
        10-eth0.network: |
          [Match]
          Name=eth0

          [Network]
          DHCP=ipv4
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.1/24
    DHCPServer=yes

    [DHCPServer]
    PoolOffset=77
    PoolSize=1
expect:
  - peer: eth0
    addresses: [192.0.2.77/24 dev eth0 dynamic]
    routes: [default via 192.0.2.1 dev eth0]
  - reachable: [192.0.2.77]
