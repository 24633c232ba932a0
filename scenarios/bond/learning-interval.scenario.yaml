name: LearnPacketIntervalSec= reaches the kernel only beside ARPIntervalSec=
description: The manual gives the key to balance-tlb and balance-alb, which cannot watch by ARP, so there it does nothing.
links: []
files:
  10-bond0.netdev: |
    [NetDev]
    Name=bond0
    Kind=bond

    [Bond]
    Mode=balance-alb
    LearnPacketIntervalSec=9s
  10-bond1.netdev: |
    [NetDev]
    Name=bond1
    Kind=bond

    [Bond]
    ARPIntervalSec=2s
    LearnPacketIntervalSec=9s
expect:
  links:
    bond0: { mode: balance-alb, lp_interval: 1 }
    bond1: { lp_interval: 9 }
