name: a client that asks for more gets MaxLeaseTimeSec=
links:
  eth0:
    peer:
      files:
        10-eth0.network: |
          [Match]
          Name=eth0

          [Network]
          DHCP=ipv4

          [DHCPv4]
          SendOption=51:uint32:86400
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.1/24
    DHCPServer=yes

    [DHCPServer]
    MaxLeaseTimeSec=2h
expect:
  peer: eth0
  addresses: [within 192.0.2.0/24 dev eth0 valid_lft 7200]
