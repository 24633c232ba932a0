name: Bridge= joins links into a bridge that reaches hosts behind each
links:
  eth0:
    peer:
      addresses: [192.0.2.1/24]
  eth1:
    peer:
      addresses: [192.0.2.2/24]
files:
  10-br0.netdev: |
    [NetDev]
    Name=br0
    Kind=bridge
  10-ports.network: |
    [Match]
    Name=eth0 eth1

    [Network]
    Bridge=br0
  10-br0.network: |
    [Match]
    Name=br0

    [Network]
    Address=192.0.2.10/24
expect:
  - links:
      br0: { kind: bridge, operstate: UP }
      eth0: { master: br0, port: { state: forwarding } }
      eth1: { master: br0, port: { state: forwarding } }
    reachable: [192.0.2.1, 192.0.2.2]
  - peer: eth0
    reachable: [192.0.2.2]
