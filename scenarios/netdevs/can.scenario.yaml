name: Virtual CAN links, alone and as a pair
files:
  10-vcan0.netdev: |
    [NetDev]
    Name=vcan0
    Kind=vcan
  10-vxcan0.netdev: |
    [NetDev]
    Name=vxcan0
    Kind=vxcan

    [VXCAN]
    Peer=vxcan1
expect:
  links:
    vcan0: { kind: vcan, link_type: can }
    vxcan0: { kind: vxcan, link_type: can, link: vxcan1 }
    vxcan1: { kind: vxcan, link_type: can, link: vxcan0 }
