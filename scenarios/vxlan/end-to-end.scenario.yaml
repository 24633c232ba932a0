name: VXLAN= carries traffic to a neighbour with the same id
links:
  eth0:
    peer:
      files:
        10-vx0.netdev: |
          [NetDev]
          Name=vx0
          Kind=vxlan

          [VXLAN]
          VNI=42
          Remote=192.0.2.10
          DestinationPort=4789
        10-eth0.network: |
          [Match]
          Name=eth0

          [Network]
          Address=192.0.2.1/24
          VXLAN=vx0
        10-vx0.network: |
          [Match]
          Name=vx0

          [Network]
          Address=198.51.100.1/24
files:
  10-vx0.netdev: |
    [NetDev]
    Name=vx0
    Kind=vxlan

    [VXLAN]
    Id=42
    Remote=192.0.2.1
    DestinationPort=4789
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.10/24
    VXLAN=vx0
  10-vx0.network: |
    [Match]
    Name=vx0

    [Network]
    Address=198.51.100.10/24
expect:
  links:
    vx0: { kind: vxlan, id: 42, remote: 192.0.2.1, link: eth0, port: 4789 }
  reachable: [198.51.100.1]
