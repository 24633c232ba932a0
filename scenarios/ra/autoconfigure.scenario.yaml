name: a router advertisement gives an address, a default route and a name server
links:
  eth0:
    peer:
      ra: { prefix: 2001:db8::/64, lifetime: 10min, dns: [2001:db8::53], domains: [example.com] }
files:
  10-eth0.network: |
    [Match]
    Name=eth0
expect:
  addresses: [2001:db8::ff:fe00:1/64 dev eth0 dynamic]
  routes: [default via fe80::1 dev eth0 proto ra expires 600]
  networkd:
    eth0: { dns: [2001:db8::53], domains: [] }
  reachable: [2001:db8::1]
