name: "[BridgeVLAN] sets a port's VLANs, and [BridgeFDB] VLANId= pins a MAC in one"
files:
  10-br0.netdev: |
    [NetDev]
    Name=br0
    Kind=bridge

    [Bridge]
    VLANFiltering=yes
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Bridge=br0

    [BridgeVLAN]
    VLAN=10-11

    [BridgeVLAN]
    PVID=20
    EgressUntagged=20

    [BridgeFDB]
    MACAddress=02:00:00:00:aa:01
    VLANId=10
    AssociatedWith=master
  10-br0.network: |
    [Match]
    Name=br0
expect:
  networkd:
    br0: { file: 10-br0.network }
  links:
    br0: { vlan_filtering: 1 }
  vlans:
    - dev eth0 vid 10 tagged
    - dev eth0 vid 11 tagged
    - dev eth0 vid 20 pvid untagged
  fdb:
    - 02:00:00:00:aa:01 dev eth0 vlan 10 master br0
  absent:
    fdb:
      - 02:00:00:00:aa:01 vlan 11
  exactly: [vlans]
