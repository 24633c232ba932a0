name: a netdev is made only on the host and architecture that it names
links: []
files:
  10-br0.netdev: |
    [NetDev]
    Name=br0
    Kind=bridge

    [Match]
    Host=netproof
    Architecture=!alpha
  10-br1.netdev: |
    [NetDev]
    Name=br1
    Kind=bridge

    [Match]
    Host=elsewhere
  10-br2.netdev: |
    [NetDev]
    Name=br2
    Kind=bridge

    [Match]
    Architecture=alpha
expect:
  links: [br0]
  absent:
    links: [br1, br2]
