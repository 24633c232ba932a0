name: a /128 goes out by the gateway fe80::1
links:
  eth0:
    peer:
      addresses: [2001:db8::1/64]
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=2001:db8::10/128
    Gateway=fe80::1
expect:
  route-get:
    2001:db8:ffff::1: via fe80::1 dev eth0 src 2001:db8::10
  reachable: [2001:db8::1]
