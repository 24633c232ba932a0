name: IPv6AcceptRouterAdvertisements= still means IPv6AcceptRA=
links:
  eth0:
    peer:
      ra: { prefix: 2001:db8::/64 }
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    IPv6AcceptRouterAdvertisements=no
expect:
  networkd:
    eth0: { setup: configured }
  absent:
    addresses: [within 2001:db8::/64]
