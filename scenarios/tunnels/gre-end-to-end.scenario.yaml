name: a GRE tunnel carries traffic to a neighbour
links:
  eth0:
    peer:
      files:
        10-gre1.netdev: |
          [NetDev]
          Name=gre1
          Kind=gre

          [Tunnel]
          Local=192.0.2.1
          Remote=192.0.2.10
        10-eth0.network: |
          [Match]
          Name=eth0

          [Network]
          Address=192.0.2.1/24
          Tunnel=gre1
        10-gre1.network: |
          [Match]
          Name=gre1

          [Network]
          Address=198.51.100.1/24
files:
  10-gre1.netdev: |
    [NetDev]
    Name=gre1
    Kind=gre

    [Tunnel]
    Local=192.0.2.10
    Remote=192.0.2.1
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.10/24
    Tunnel=gre1
  10-gre1.network: |
    [Match]
    Name=gre1

    [Network]
    Address=198.51.100.10/24
expect:
  links:
    gre1: { kind: gre, local: 192.0.2.10, remote: 192.0.2.1, link: eth0 }
  reachable: [198.51.100.1]
