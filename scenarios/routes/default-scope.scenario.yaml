name: a route with no gateway gets link scope from systemd 251
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Route]
    Destination=198.51.100.0/24
expect:
  - systemd: "<251"
    routes: [198.51.100.0/24 dev eth0 scope global]
  - systemd: ">=251"
    routes: [198.51.100.0/24 dev eth0 scope link]
