name: Gateway= in [Network] is a default route for its family
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.10/24
    Address=2001:db8::10/64
    Gateway=192.0.2.1
    Gateway=2001:db8::1
expect:
  addresses:
    - 192.0.2.10/24 dev eth0
    - 2001:db8::10/64 dev eth0
  routes:
    - default via 192.0.2.1 dev eth0 proto static
    - default via 2001:db8::1 dev eth0 proto static
  exactly: [addresses, routes]
