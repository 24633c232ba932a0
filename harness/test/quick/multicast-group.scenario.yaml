name: "[BridgeMDB] joins a port to a multicast group"
files:
  10-br0.netdev: |
    [NetDev]
    Name=br0
    Kind=bridge
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Bridge=br0

    [BridgeMDB]
    MulticastGroupAddress=239.1.2.3
  10-br0.network: |
    [Match]
    Name=br0
expect:
  mdb:
    - dev br0 port eth0 grp 239.1.2.3 permanent
