name: Driver= tells NICs apart in a .link file and in a .network file
links:
  eth0: { driver: ixgbe }
  eth1: { driver: mlx5_core }
  eth2: { driver: e1000e }
files:
  10-uplink.link: |
    [Match]
    Driver=ixgbe

    [Link]
    Name=uplink
  10-fast.network: |
    [Match]
    Driver=ixgbe mlx*

    [Link]
    MTUBytes=9000
  20-rest.network: |
    [Match]
    Type=ether
expect:
  links:
    uplink: { mtu: 9000 }
    eth1: { mtu: 9000 }
  networkd:
    eth2: { file: 20-rest.network }
