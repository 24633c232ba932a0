name: a client gets its lease from a server that comes later
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    DHCP=ipv4
steps:
  - peer:
      eth0:
        dhcp4: { lease: 192.0.2.10/24 }
  - expect:
      addresses: [192.0.2.10/24 dev eth0 dynamic]
