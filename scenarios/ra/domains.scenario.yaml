name: "[IPv6AcceptRA] UseDomains= takes the advertised search domain"
links:
  eth0:
    peer:
      ra: { prefix: 2001:db8::/64, dns: [2001:db8::53], domains: [example.com] }
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [IPv6AcceptRA]
    UseDomains=yes
expect:
  networkd:
    eth0: { domains: [example.com] }
