name: a file with another ending is passed over
files:
  05-old.network.bak: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.5/24
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.10/24
expect:
  addresses: [192.0.2.10/24 dev eth0]
  exactly: [addresses]
