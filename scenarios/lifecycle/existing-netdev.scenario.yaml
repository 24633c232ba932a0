name: a netdev that is already there is used, not made anew
steps:
  - stop
  - run: ip link add br0 index 77 type bridge
  - files:
      10-br0.netdev: |
        [NetDev]
        Name=br0
        Kind=bridge
      10-eth0.network: |
        [Match]
        Name=eth0

        [Network]
        Bridge=br0
  - start
  - expect:
      links:
        br0: { ifindex: 77 }
        eth0: { master: br0 }
      absent:
        events: [link br0 deleted]
