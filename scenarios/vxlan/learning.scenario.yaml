name: "[VXLAN] sets how addresses are learnt, aged and resolved"
files:
  10-vx0.netdev: |
    [NetDev]
    Name=vx0
    Kind=vxlan

    [VXLAN]
    Id=42
    MacLearning=yes
    FDBAgeingSec=77
    ARPProxy=yes
    L2MissNotification=yes
    L3MissNotification=yes
    RouteShortCircuit=yes
  10-vx1.netdev: |
    [NetDev]
    Name=vx1
    Kind=vxlan

    [VXLAN]
    Id=43
    MacLearning=no
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    VXLAN=vx0
    VXLAN=vx1
expect:
  links:
    vx0: { id: 42, learning: true, ageing: 77, proxy: true, l2miss: true, l3miss: true, rsc: true }
    vx1: { id: 43, learning: false }
