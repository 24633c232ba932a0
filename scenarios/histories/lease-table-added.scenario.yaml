name: a lease's prefix route leaves the main table when RouteTable= is added
known-failure:
  systemd: ">=257"
  reason: networkd keeps the address, and the kernel does not change its flags
links:
  eth0:
    peer:
      dhcp4: { lease: 192.0.2.10/24, router: 192.0.2.1 }
files:
  10-eth0.network: |
    [Match]
    Name=eth0
    [Network]
    DHCP=ipv4
expect:
  addresses: [192.0.2.10/24 dev eth0]
steps:
  - files:
      10-eth0.network: |
        [Match]
        Name=eth0
        [Network]
        DHCP=ipv4
        [DHCPv4]
        RouteTable=50
  - reload
  - expect: { same-as-boot: true }
