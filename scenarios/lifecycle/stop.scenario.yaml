name: static configuration stays when networkd stops
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.10/24
    Gateway=192.0.2.1
steps:
  - stop
  - expect:
      addresses: [192.0.2.10/24 dev eth0]
      routes: [default via 192.0.2.1 dev eth0]
      absent:
        events: [link eth0 down]
