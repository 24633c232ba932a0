name: Description= is accepted, and changes nothing
files:
  10-br0.netdev: |
    [NetDev]
    Name=br0
    Kind=bridge
    Description=the guests' bridge
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Description=the uplink
    Address=192.0.2.10/24
expect:
  links:
    br0: { kind: bridge, ifalias: null }
    eth0: { ifalias: null }
  addresses: [192.0.2.10/24 dev eth0]
  absent:
    log: ["'Description'"]
