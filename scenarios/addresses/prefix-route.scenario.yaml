name: PrefixRoute=yes, against its name, leaves out the route to the address's own network
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Address]
    Address=192.0.2.10/24
    PrefixRoute=yes
expect:
  addresses: [192.0.2.10/24 dev eth0 noprefixroute]
  absent:
    routes: [192.0.2.0/24]
