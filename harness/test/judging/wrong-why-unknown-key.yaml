files:
  e.network: "[Match]\nName=eth0\n[Network]\nAddress=192.0.2.10/24\nNameserver=192.0.2.1\n"
expect: { routes: [default via 192.0.2.1 dev eth0] }
