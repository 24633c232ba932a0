name: an IPv4 address takes a broadcast address and a label
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Address]
    Address=192.0.2.10/24
    Broadcast=192.0.2.127
    Label=eth0:web
expect:
  addresses:
    - 192.0.2.10/24 dev eth0 brd 192.0.2.127 label eth0:web
