name: IPv6SendRA= gives a neighbour an address and a way out
links:
  eth0:
    peer:
      files:
        10-eth0.network: |
          [Match]
          Name=eth0
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    IPv6SendRA=yes

    [IPv6Prefix]
    Prefix=2001:db8:1::/64
expect:
  peer: eth0
  addresses: [within 2001:db8:1::/64 dev eth0]
  routes: [default via fe80::ff:fe00:1 dev eth0]
