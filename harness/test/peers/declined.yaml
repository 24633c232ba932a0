name: a declined address is followed by the next
links:
  eth0:
    peer:
      addresses: [192.0.2.1/24, 192.0.2.50/24, 192.0.2.10/24]
      dhcp4: { lease: [192.0.2.50/24, 192.0.2.10/24, 192.0.2.90/24, 192.0.2.30/24] }
files:
  10-eth0.network: |
    [Match]
    Name=eth0
    [Network]
    DHCP=ipv4
    [DHCPv4]
    SendDecline=yes
    RequestBroadcast=yes
expect: { addresses: [192.0.2.90/24 dev eth0] }
