name: a [Neighbor] section makes a permanent neighbour entry
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Neighbor]
    Address=192.0.2.1
    LinkLayerAddress=02:00:00:00:aa:01

    [Neighbor]
    Address=2001:db8::1
    LinkLayerAddress=02:00:00:00:aa:02
expect:
  neighbours:
    - 192.0.2.1 dev eth0 lladdr 02:00:00:00:aa:01 permanent
    - 2001:db8::1 dev eth0 lladdr 02:00:00:00:aa:02 permanent
  exactly: [neighbours]
