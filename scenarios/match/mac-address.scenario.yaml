name: MACAddress= picks a link whatever its name
links:
  eth0:
  eth1: { mac: 52:54:00:12:34:56 }
files:
  10-uplink.network: |
    [Match]
    MACAddress=52:54:00:12:34:56

    [Network]
    Address=192.0.2.10/24
expect:
  addresses: [192.0.2.10/24 dev eth1]
  exactly: [addresses]
