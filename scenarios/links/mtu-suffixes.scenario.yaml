name: MTUBytes= takes K as 1024, and a rate takes K, M and G as thousands
links: [eth0, eth1]
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Link]
    MTUBytes=9K

    [TokenBucketFilter]
    Rate=1G
    BurstBytes=1M
    LatencySec=50ms
  10-eth1.network: |
    [Match]
    Name=eth1

    [TokenBucketFilter]
    Rate=2M
    BurstBytes=4K
    LatencySec=70ms
expect:
  links:
    eth0: { mtu: 9216 }
  qdiscs:
    - tbf dev eth0 root rate 1Gbit lat 50ms
    - tbf dev eth1 root rate 2Mbit burst 4Kb lat 70ms
