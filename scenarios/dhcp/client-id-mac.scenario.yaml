name: ClientIdentifier=mac and VendorClassIdentifier= tell the server who is asking
links:
  eth0:
    mac: 52:54:00:12:34:56
    peer:
      dhcp4: { lease: 192.0.2.10/24 }
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    DHCP=ipv4

    [DHCP]
    ClientIdentifier=mac
    VendorClassIdentifier=kiosk-fleet
expect:
  dhcp-client:
    eth0: { client-id: 01:52:54:00:12:34:56, vendor-class: kiosk-fleet }
