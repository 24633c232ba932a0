links: { eth0: { peer: { ra: { prefix: 2001:db8:1::/64 } } } }
files:
  e.network: "[Match]\nName=eth0\n[Network]\nIPv6AcceptRA=yes\n"
timeout: 15s
steps:
  [{ carrier: { eth0: false } }, { carrier: { eth0: true } }, { expect: { routes: ["default via fe80::1 dev eth0"] } }]
