name: ConfigureWithoutCarrier= sets an address on a link with no cable
links:
  eth0: { carrier: false }
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.10/24
    ConfigureWithoutCarrier=yes
expect:
  addresses: [192.0.2.10/24 dev eth0]
  routes: [192.0.2.0/24 dev eth0 linkdown]
