name: "[IPv6AcceptRA] refuses the name server and moves the routes"
links:
  eth0:
    peer:
      ra: { prefix: 2001:db8::/64, dns: [2001:db8::53] }
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [IPv6AcceptRA]
    UseDNS=no
    RouteTable=42
expect:
  routes: [default via fe80::1 dev eth0 table 42]
  networkd:
    eth0: { dns: [] }
  absent:
    routes: [default]
