name: a port's cost goes back when Cost= is removed
known-failure:
  reason: networkd sets only what a file names
files:
  10-eth0.network: |
    [Match]
    Name=eth0
    [Network]
    Bridge=br0
    [Bridge]
    Cost=12
  20-br0.netdev: |
    [NetDev]
    Name=br0
    Kind=bridge
  20-br0.network: |
    [Match]
    Name=br0
expect:
  links: { eth0: { port: { cost: 12 } } }
steps:
  - files:
      10-eth0.network: |
        [Match]
        Name=eth0
        [Network]
        Bridge=br0
  - reload
  - expect: { same-as-boot: true }
