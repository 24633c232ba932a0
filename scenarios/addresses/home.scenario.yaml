name: HomeAddress= marks an IPv6 address as a mobile node's home
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Address]
    Address=2001:db8::10/64
    HomeAddress=yes
expect:
  addresses: [2001:db8::10/64 dev eth0 home]
