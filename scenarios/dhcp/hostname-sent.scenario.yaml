name: Hostname= changes the name that is sent, and SendHostname=no sends none
links:
  eth0:
    peer:
      dhcp4: { lease: 192.0.2.10/24 }
  eth1:
    peer:
      dhcp4: { lease: 198.51.100.10/24 }
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    DHCP=ipv4

    [DHCP]
    Hostname=kiosk7
  10-eth1.network: |
    [Match]
    Name=eth1

    [Network]
    DHCP=ipv4

    [DHCP]
    SendHostname=no
expect:
  dhcp-client:
    eth0: { hostname: kiosk7 }
    eth1: { hostname: null }
