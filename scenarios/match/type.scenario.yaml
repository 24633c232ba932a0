name: Type= tells a bridge from an Ethernet link
files:
  10-br0.netdev: |
    [NetDev]
    Name=br0
    Kind=bridge
  10-bridges.network: |
    [Match]
    Type=bridge

    [Link]
    MTUBytes=1400
expect:
  networkd:
    br0: { file: 10-bridges.network }
    eth0: { setup: unmanaged }
  links:
    br0: { mtu: 1400 }
