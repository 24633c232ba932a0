systemd: 252 257
files:
  e.network: |
    [Match]
    Name=eth0
    [Network]
    Address=192.0.2.10/24
    Address=2001:db8::10/64
expect: { routes: [default via 192.0.2.1] }
