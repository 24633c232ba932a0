name: VLAN= carries tagged traffic to a neighbour on the same VLAN
links:
  eth0:
    peer:
      files:
        10-vl30.netdev: |
          [NetDev]
          Name=vl30
          Kind=vlan

          [VLAN]
          Id=30
        10-eth0.network: |
          [Match]
          Name=eth0

          [Network]
          VLAN=vl30
        10-vl30.network: |
          [Match]
          Name=vl30

          [Network]
          Address=192.0.2.1/24
files:
  10-vl30.netdev: |
    [NetDev]
    Name=vl30
    Kind=vlan

    [VLAN]
    Id=30
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    VLAN=vl30
  10-vl30.network: |
    [Match]
    Name=vl30

    [Network]
    Address=192.0.2.10/24
expect:
  links:
    vl30: { kind: vlan, id: 30, link: eth0 }
  reachable: [192.0.2.1]
