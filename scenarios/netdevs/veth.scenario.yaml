name: a veth pair has the peer that [Peer] names
links: []
files:
  10-left.netdev: |
    [NetDev]
    Name=left
    Kind=veth

    [Peer]
    Name=right
    MACAddress=02:00:00:00:aa:02
expect:
  links:
    left: { kind: veth, link: right }
    right: { kind: veth, link: left, address: 02:00:00:00:aa:02 }
