name: UseBPDU=no and AllowPortToBeRoot=no guard a port, but before 250 both are read the wrong way round
description: The fix came with 252, and was carried back to 250.9 and 251.7.
links: [eth0, eth1]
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
    UseBPDU=no
    AllowPortToBeRoot=no
  10-eth1.network: |
    [Match]
    Name=eth1

    [Network]
    Bridge=br0

    [Bridge]
    UseBPDU=yes
    AllowPortToBeRoot=yes
expect:
  - systemd: "<250"
    links:
      eth0: { port: { guard: false, root_block: false } }
      eth1: { port: { guard: true, root_block: true } }
  - systemd: ">=250"
    links:
      eth0: { port: { guard: true, root_block: true } }
      eth1: { port: { guard: false, root_block: false } }
