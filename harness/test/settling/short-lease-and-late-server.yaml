links: { eth0: { peer: { dhcp4: { lease: 192.0.2.10/24, time: 2min } } }, eth1: {} }
files: { e.network: "[Match]\nName=eth*\n[Network]\nDHCP=ipv4\nIPv6AcceptRA=no\n" }
steps:
  [
    reload,
    reload,
    { peer: { eth1: { dhcp4: { lease: 198.51.100.10/24 } } } },
    { expect: { addresses: [198.51.100.10/24 dev eth1] } },
  ]
