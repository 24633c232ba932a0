name: BindCarrier= takes a link down with another's carrier
links: [eth0, eth1]
files:
  10-eth0.network: |
    [Match]
    Name=eth0
  10-eth1.network: |
    [Match]
    Name=eth1

    [Network]
    BindCarrier=eth0
expect:
  links:
    eth1: { flags: [UP] }
steps:
  - carrier: { eth0: false }
  - expect:
      absent:
        links:
          eth1: { flags: [UP] }
  - carrier: { eth0: true }
  - expect:
      links:
        eth1: { flags: [UP] }
