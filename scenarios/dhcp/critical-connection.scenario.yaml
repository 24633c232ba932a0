name: CriticalConnection= keeps a lease's address for good
links:
  eth0:
    peer:
      dhcp4: { lease: 192.0.2.10/24 }
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    DHCP=ipv4

    [DHCP]
    CriticalConnection=yes
steps:
  - stop
  - expect:
      addresses: [192.0.2.10/24 dev eth0 valid_lft forever]
