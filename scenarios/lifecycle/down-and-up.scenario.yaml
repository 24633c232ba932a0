name: routes come back when a link is taken down and up
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.10/24
    Gateway=192.0.2.1
steps:
  - link: { eth0: down }
  - expect:
      absent:
        routes: [default]
  - link: { eth0: up }
  - expect:
      routes: [default via 192.0.2.1 dev eth0]
      addresses: [192.0.2.10/24 dev eth0]
      events: [link eth0 down]
