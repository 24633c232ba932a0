name: "[BridgeFDB] pins a MAC to a port"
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

    [BridgeFDB]
    MACAddress=02:00:00:00:aa:01
    AssociatedWith=master
  10-br0.network: |
    [Match]
    Name=br0
expect:
  networkd:
    br0: { file: 10-br0.network }
  fdb:
    - 02:00:00:00:aa:01 dev eth0 master br0
