name: "[Bridge] sets how a port floods, reflects and leaves groups, and what it costs"
files:
  10-br0.netdev: |
    [NetDev]
    Name=br0
    Kind=bridge
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Bridge=br0

    [Bridge]
    UnicastFlood=no
    HairPin=yes
    FastLeave=yes
    Cost=77
expect:
  links:
    eth0:
      port: { flood: false, hairpin: true, fastleave: true, cost: 77 }
