name: a bridge goes when its files do
known-failure:
  reason: networkd never deletes a netdev
files:
  10-eth0.network: |
    [Match]
    Name=eth0
    [Network]
    Bridge=br0
  20-br0.netdev: |
    [NetDev]
    Name=br0
    Kind=bridge
  20-br0.network: |
    [Match]
    Name=br0
expect:
  links: [br0]
steps:
  - files:
      10-eth0.network: |
        [Match]
        Name=eth0
      20-br0.netdev: null
      20-br0.network: null
  - reload
  - expect: { same-as-boot: true }
