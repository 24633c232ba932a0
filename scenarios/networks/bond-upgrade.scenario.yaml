name: a bridge on a VLAN on an LACP bond keeps its default route over a restart and an upgrade
source: https://github.com/systemd/systemd/issues/38894
links: [eth0, eth1]
hosts:
  switch:
    wires: [eth0, eth1]
    files:
      10-bond0.netdev: |
        [NetDev]
        Name=bond0
        Kind=bond
        [Bond]
        Mode=802.3ad
        LACPTransmitRate=fast
        MIIMonitorSec=100ms
      10-vlan7.netdev: |
        [NetDev]
        Name=vlan7
        Kind=vlan
        [VLAN]
        Id=7
      20-ports.network: |
        [Match]
        Name=eth0 eth1
        [Network]
        Bond=bond0
      20-bond0.network: |
        [Match]
        Name=bond0
        [Network]
        VLAN=vlan7
        LinkLocalAddressing=no
      20-vlan7.network: |
        [Match]
        Name=vlan7
        [Network]
        Address=192.0.2.1/24
        LinkLocalAddressing=no
files:
  10-bond0.netdev: |
    [NetDev]
    Name=bond0
    Kind=bond
    [Bond]
    Mode=802.3ad
    LACPTransmitRate=fast
    MIIMonitorSec=100ms
  10-vlan7.netdev: |
    [NetDev]
    Name=vlan7
    Kind=vlan
    [VLAN]
    Id=7
  10-br7.netdev: |
    [NetDev]
    Name=br7
    Kind=bridge
  20-ports.network: |
    [Match]
    Name=eth0 eth1
    [Network]
    Bond=bond0
  20-bond0.network: |
    [Match]
    Name=bond0
    [Network]
    VLAN=vlan7
    LinkLocalAddressing=no
  20-vlan7.network: |
    [Match]
    Name=vlan7
    [Network]
    Bridge=br7
  20-br7.network: |
    [Match]
    Name=br7
    [Network]
    Address=192.0.2.10/24
    Gateway=192.0.2.1
    IPv6AcceptRA=no
expect:
  links:
    bond0: { ad_info: { num_ports: 2 } }
  routes: [default via 192.0.2.1 dev br7]
  reachable: [192.0.2.1]
steps:
  - restart
  - expect:
      routes: [default via 192.0.2.1 dev br7]
      reachable: [192.0.2.1]
  - upgrade: 257
  - expect:
      routes: [default via 192.0.2.1 dev br7]
      reachable: [192.0.2.1]
