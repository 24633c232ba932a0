name: a .link file renames a NIC before networkd takes it
links:
  eth0: { mac: 52:54:00:12:34:56 }
files:
  10-uplink.link: |
    [Match]
    MACAddress=52:54:00:12:34:56

    [Link]
    Name=uplink
    MTUBytes=1400
  10-uplink.network: |
    [Match]
    Name=uplink

    [Network]
    Address=192.0.2.10/24
expect:
  links:
    uplink: { address: 52:54:00:12:34:56, mtu: 1400 }
  addresses: [192.0.2.10/24 dev uplink]
  absent:
    links: [eth0]
