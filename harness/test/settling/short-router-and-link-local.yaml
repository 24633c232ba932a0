links: { eth0: { peer: { ra: { prefix: "2001:db8:1::/64", lifetime: 10s } } } }
files: { e.network: "[Match]\nName=eth0\n[Network]\nDHCP=ipv4\nLinkLocalAddressing=yes\n" }
expect: { addresses: [within 169.254.0.0/16 dev eth0], routes: ["default via fe80::1 dev eth0"] }
