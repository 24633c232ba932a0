name: "[Tun] and [Tap] set the queues, the headers and the owner"
links: []
files:
  10-tun0.netdev: |
    [NetDev]
    Name=tun0
    Kind=tun

    [Tun]
    MultiQueue=yes
    PacketInfo=yes
    VNetHeader=yes
    User=daemon
    Group=dip
  10-tap0.netdev: |
    [NetDev]
    Name=tap0
    Kind=tap

    [Tap]
    MultiQueue=yes
    PacketInfo=yes
    VNetHeader=yes
    User=daemon
    Group=dip
expect:
  links:
    tun0: { kind: tun, type: tun, multi_queue: true, pi: true, vnet_hdr: true, user: daemon, group: dip }
    tap0: { kind: tun, type: tap, multi_queue: true, pi: true, vnet_hdr: true, user: daemon, group: dip }
