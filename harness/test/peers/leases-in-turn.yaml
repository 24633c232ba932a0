name: leases are given in the listed order
links:
  eth0:
    peer:
      dhcp4: { lease: [192.0.2.50/24, 192.0.2.1/24, 192.0.2.90/24, 192.0.2.30/24] }
files:
  10-eth0.network: |
    [Match]
    Name=eth0
    [Network]
    DHCP=ipv4
    [DHCPv4]
    SendRelease=no
expect: { addresses: [192.0.2.50/24 dev eth0] }
steps:
  - files: { 10-eth0.network.d/id.conf: "[DHCPv4]\nIAID=2\n" }
  - reload
  - expect: { addresses: [192.0.2.1/24 dev eth0] }
  - files: { 10-eth0.network.d/id.conf: "[DHCPv4]\nIAID=3\n" }
  - reload
  - expect: { addresses: [192.0.2.90/24 dev eth0] }
