name: a silent router is the default until its lifetime ends, and its prefix stays
links:
  eth0:
    peer:
      ra: { prefix: "2001:db8:1::/64", lifetime: 30min }
files:
  10-eth0.network: |
    [Match]
    Name=eth0
    [Network]
    IPv6AcceptRA=yes
steps:
  - peer: { eth0: null }
  - wait: 25min
  - expect:
      routes: [default via fe80::1 dev eth0]
  - wait: 6min
  - expect:
      addresses: ["2001:db8:1::ff:fe00:1/64 dev eth0"]
      absent:
        routes: [default]
