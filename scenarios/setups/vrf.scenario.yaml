name: VRF= puts a link's routes in the VRF's table
files:
  10-mgmt.netdev: |
    [NetDev]
    Name=mgmt
    Kind=vrf

    [VRF]
    Table=10
  10-mgmt.network: |
    [Match]
    Name=mgmt
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    VRF=mgmt
    Address=192.0.2.10/24
    Gateway=192.0.2.1
expect:
  addresses: [192.0.2.10/24 dev eth0]
  links:
    mgmt: { kind: vrf, table: 10, flags: [UP] }
    eth0: { master: mgmt }
  routes: [default via 192.0.2.1 dev eth0 table 10]
  route-get:
    203.0.113.1 vrf mgmt: via 192.0.2.1 dev eth0
    203.0.113.1: unreachable
