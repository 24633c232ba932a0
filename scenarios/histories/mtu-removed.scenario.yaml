name: the MTU goes back when MTUBytes= is removed
known-failure:
  reason: networkd sets only what a file names
files:
  10-eth0.network: |
    [Match]
    Name=eth0
    [Link]
    MTUBytes=1450
expect:
  links: { eth0: { mtu: 1450 } }
steps:
  - files:
      10-eth0.network: |
        [Match]
        Name=eth0
  - restart
  - expect: { same-as-boot: true }
