name: a round-robin bond takes a packet count
links: []
files:
  10-bond0.netdev: |
    [NetDev]
    Name=bond0
    Kind=bond

    [Bond]
    Mode=balance-rr
    PacketsPerSlave=7
expect:
  links:
    bond0: { mode: balance-rr, packets_per_slave: 7 }
