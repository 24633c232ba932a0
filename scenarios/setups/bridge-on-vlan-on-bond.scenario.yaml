name: a bridge on a VLAN on a bond comes up whole
links: [eth0, eth1]
files:
  10-bond0.netdev: |
    [NetDev]
    Name=bond0
    Kind=bond

    [Bond]
    Mode=active-backup
    MIIMonitorSec=100ms
  10-vl30.netdev: |
    [NetDev]
    Name=vl30
    Kind=vlan

    [VLAN]
    Id=30
  10-br0.netdev: |
    [NetDev]
    Name=br0
    Kind=bridge
  10-ports.network: |
    [Match]
    Name=eth0 eth1

    [Network]
    Bond=bond0
  10-bond0.network: |
    [Match]
    Name=bond0

    [Network]
    VLAN=vl30
  10-vl30.network: |
    [Match]
    Name=vl30

    [Network]
    Bridge=br0
  10-br0.network: |
    [Match]
    Name=br0

    [Network]
    Address=192.0.2.10/24
    Gateway=192.0.2.1
expect:
  links:
    eth0: { master: bond0 }
    eth1: { master: bond0 }
    bond0: { mode: active-backup, miimon: 100 }
    vl30: { id: 30, link: bond0, master: br0 }
    br0: { operstate: UP }
  addresses: [192.0.2.10/24 dev br0]
  routes: [default via 192.0.2.1 dev br0]
