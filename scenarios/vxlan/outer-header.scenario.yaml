name: "[VXLAN] sets the group, type of service and time to live of the outer packets"
files:
  10-vx0.netdev: |
    [NetDev]
    Name=vx0
    Kind=vxlan

    [VXLAN]
    Id=42
    Group=239.1.1.1
    TOS=16
    TTL=33
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    VXLAN=vx0
expect:
  links:
    vx0: { id: 42, group: 239.1.1.1, tos: 0x10, ttl: 33 }
