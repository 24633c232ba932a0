name: RequestBroadcast= asks for the answers by broadcast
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
    RequestBroadcast=yes
expect:
  dhcp-client:
    eth0: { broadcast: true }
