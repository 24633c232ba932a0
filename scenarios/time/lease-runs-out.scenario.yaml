name: with its server gone, a lease lasts to its end and no longer
links:
  eth0:
    peer:
      dhcp4: { lease: 192.0.2.10/24, router: 192.0.2.1, time: 1h }
files:
  10-eth0.network: |
    [Match]
    Name=eth0
    [Network]
    DHCP=ipv4
steps:
  - peer: { eth0: null }
  - wait: 55min
  - expect:
      addresses: [192.0.2.10/24 dev eth0 dynamic]
      routes: [default via 192.0.2.1 dev eth0]
  - wait: 6min
  - expect:
      absent:
        addresses: [192.0.2.10/24]
        routes: [default]
