name: a router's prefix keeps its temporary address over a restart
known-failure:
  systemd: ">=257"
  reason: networkd removes the temporary addresses, and only the first prefix that it renews gets a new one
links:
  eth0:
    peer:
      ra: { prefix: 2001:db8:2::/64 }
files:
  10-eth0.network: |
    [Match]
    Name=eth0
    [Network]
    IPv6PrivacyExtensions=yes
    [Address]
    Address=2001:db8:1::10/64
    ManageTemporaryAddress=yes
expect:
  addresses: [within 2001:db8:2::/64 dev eth0 temporary]
steps:
  - restart
  - expect: { same-as-boot: true }
