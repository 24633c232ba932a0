name: a link that leaves a bridge gets its link-local address
description: networkd would forget that address if duplicate address detection were hurried.
files:
  10-br0.netdev: "[NetDev]\nName=br0\nKind=bridge"
  10-br0.network: "[Match]\nName=br0"
  10-eth0.network: "[Match]\nName=eth0\n[Network]\nBridge=br0"
steps:
  - files:
      10-eth0.network: "[Match]\nName=eth0\n[Network]\nAddress=192.0.2.10/24"
  - reload
  - expect:
      networkd: { eth0: { setup: configured } }
