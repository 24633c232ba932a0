name: addresses come with the carrier and go with it
links:
  eth0: { carrier: false }
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.10/24
expect:
  networkd:
    eth0: { operational: no-carrier }
  absent:
    addresses: [192.0.2.10]
steps:
  - carrier: { eth0: true }
  - expect:
      addresses: [192.0.2.10/24 dev eth0]
  - carrier: { eth0: false }
  - expect:
      absent:
        addresses: [192.0.2.10]
