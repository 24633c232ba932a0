name: a lease lasts DefaultLeaseTimeSec=
links:
  eth0:
    peer:
      files:
        10-eth0.network: |
          [Match]
          Name=eth0

          [Network]
          DHCP=ipv4
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.1/24
    DHCPServer=yes

    [DHCPServer]
    DefaultLeaseTimeSec=10min
expect:
  peer: eth0
  addresses: [within 192.0.2.0/24 dev eth0 valid_lft 600]
