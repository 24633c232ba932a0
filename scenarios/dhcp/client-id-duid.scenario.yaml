name: the client id is made of IAID=, DUIDType= and DUIDRawData=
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
    IAID=16909060
    DUIDType=link-layer
    DUIDRawData=00:01:aa:bb:cc:dd:ee:ff
expect:
  dhcp-client:
    eth0: { client-id: ff:01:02:03:04:00:03:00:01:aa:bb:cc:dd:ee:ff }
