name: a bond with one port unplugged is online from 251
description: >-
  Before that, the bond is only degraded-carrier while a port is unplugged, which is less than wait-online asks for,
  even if no port is required. The fix came with 254, and was carried back to 251.18, 252.12 and 253.6.
source: https://github.com/systemd/systemd/issues/22713
links:
  eth0: {}
  eth1: { carrier: false }
files:
  10-bond0.netdev: |
    [NetDev]
    Name=bond0
    Kind=bond

    [Bond]
    Mode=active-backup
    MIIMonitorSec=100ms
  20-ports.network: |
    [Match]
    Name=eth0 eth1

    [Link]
    RequiredForOnline=no

    [Network]
    Bond=bond0
  30-bond0.network: |
    [Match]
    Name=bond0

    [Network]
    Address=192.0.2.10/24
    IPv6AcceptRA=no
expect:
  - networkd: { bond0: { setup: configured } }
  - { systemd: "<251", networkd: { bond0: { operational: degraded-carrier } }, online: false }
  - { systemd: ">=251", networkd: { bond0: { operational: routable } }, online: true }
steps:
  - carrier: { eth1: true }
  - expect: { online: true }
  - carrier: { eth0: false, eth1: false }
  - expect: { online: false }
