name: HierarchyTokenBucketClass divides a link's rate, and a class takes a qdisc of its own
links: [eth0]
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [HierarchyTokenBucket]
    Parent=root
    Handle=2
    DefaultClass=30

    [HierarchyTokenBucketClass]
    Parent=root
    ClassId=2:30
    Priority=1
    QuantumBytes=2000
    Rate=1M
    CeilRate=2M

    [HierarchyTokenBucketClass]
    Parent=root
    ClassId=2:31
    Rate=500K

    [PFIFO]
    Parent=2:30
    Handle=30
    PacketLimit=100
expect:
  qdiscs:
    - "htb 2: dev eth0 root default 30"
    - "pfifo 30: dev eth0 parent 2:30 limit 100"
  classes:
    - "htb 2:30 dev eth0 root leaf 30: prio 1 quantum 2000 rate 1Mbit ceil 2Mbit"
    - htb 2:31 dev eth0 root prio 0 rate 500Kbit ceil 500Kbit
  exactly: [qdiscs, classes]
