name: OneQueue= has been dropped, and VnetHeader= is not how VNetHeader= is spelt
links: []
files:
  10-tun0.netdev: |
    [NetDev]
    Name=tun0
    Kind=tun

    [Tun]
    OneQueue=yes
    VnetHeader=yes
  10-tap0.netdev: |
    [NetDev]
    Name=tap0
    Kind=tap

    [Tap]
    OneQueue=yes
    VnetHeader=yes
expect:
  links:
    tun0: { type: tun, vnet_hdr: false }
    tap0: { type: tap, vnet_hdr: false }
  log:
    - "10-tun0.netdev:6: Support for option OneQueue= has been removed"
    - "10-tap0.netdev:6: Support for option OneQueue= has been removed"
    - "10-tun0.netdev:7: Unknown key"
    - "10-tap0.netdev:7: Unknown key"
