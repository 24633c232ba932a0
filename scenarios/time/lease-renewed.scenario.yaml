name: a lease is renewed, and outlasts its time
links:
  eth0:
    peer:
      dhcp4: { lease: 192.0.2.10/24, router: 192.0.2.1, time: 30min }
files:
  10-eth0.network: |
    [Match]
    Name=eth0
    [Network]
    DHCP=ipv4
steps:
  - wait: 1h
  - expect:
      addresses: [192.0.2.10/24 dev eth0 dynamic]
      routes: [default via 192.0.2.1 dev eth0]
      absent:
        events: [deleted address 192.0.2.10/24]
