name: an MTU below 1280 is raised where IPv6 is on
links: [eth0, eth1]
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Link]
    MTUBytes=1000
  10-eth1.network: |
    [Match]
    Name=eth1

    [Network]
    LinkLocalAddressing=no

    [Link]
    MTUBytes=1000
expect:
  links:
    eth0: { mtu: 1280 }
    eth1: { mtu: 1000 }
