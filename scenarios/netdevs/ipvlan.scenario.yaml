name: IPVLAN= stacks a link that shares its parent's MAC
files:
  10-iv0.netdev: |
    [NetDev]
    Name=iv0
    Kind=ipvlan

    [IPVLAN]
    Mode=L2
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    IPVLAN=iv0
expect:
  links:
    iv0: { kind: ipvlan, mode: l2, link: eth0, address: 02:00:00:00:00:01 }
