name: Driver= and Path= pick a NIC by its driver and its slot
links: [eth0, eth1]
files:
  10-other-driver.network: |
    [Match]
    Name=eth*
    Driver=e1000e
  20-second-slot.network: |
    [Match]
    Path=pci-0000:00:0a.0
  30-virtio.network: |
    [Match]
    Driver=virtio_net
expect:
  networkd:
    eth0: { file: 30-virtio.network }
    eth1: { file: 20-second-slot.network }
