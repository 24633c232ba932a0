name: a bridge's forward delay goes back when ForwardDelaySec= is removed
known-failure:
  reason: networkd sets only what a file names
files:
  20-br0.netdev: |
    [NetDev]
    Name=br0
    Kind=bridge
    [Bridge]
    ForwardDelaySec=4
expect:
  links: { br0: { forward_delay: 400 } }
steps:
  - files:
      20-br0.netdev: |
        [NetDev]
        Name=br0
        Kind=bridge
  - reload
  - expect: { same-as-boot: true }
