name: a netdev's MAC follows from its name and the machine id
description: The peer has another machine id, so its link of the same name gets another MAC.
links:
  eth0:
    peer:
      files:
        10-left.netdev: |
          [NetDev]
          Name=left
          Kind=veth

          [Peer]
          Name=right
files:
  10-left.netdev: |
    [NetDev]
    Name=left
    Kind=veth

    [Peer]
    Name=right
expect:
  - links:
      left: { address: 1a:77:33:31:77:22 }
      right: { address: aa:d4:6e:fe:b9:bb }
  - peer: eth0
    links:
      left: { address: 36:33:0c:56:81:d5 }
