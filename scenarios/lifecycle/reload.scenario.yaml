name: a reload swaps a route without bouncing the link
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.10/24
    Gateway=192.0.2.1
expect:
  addresses: [192.0.2.10/24 dev eth0]
  routes: [default via 192.0.2.1 dev eth0]
steps:
  - files:
      10-eth0.network: |
        [Match]
        Name=eth0

        [Network]
        Address=192.0.2.10/24
        Gateway=192.0.2.2
  - reload
  - expect:
      routes: [default via 192.0.2.2 dev eth0]
      addresses: [192.0.2.10/24 dev eth0]
      exactly: [routes]
      absent:
        events: [link eth0 down]
