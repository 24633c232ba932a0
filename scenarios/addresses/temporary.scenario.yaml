name: ManageTemporaryAddress= has the kernel make privacy addresses from a static one
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    IPv6PrivacyExtensions=yes

    [Address]
    Address=2001:db8::10/64
    ManageTemporaryAddress=yes
expect:
  addresses:
    - 2001:db8::10/64 dev eth0 mngtmpaddr
    - within 2001:db8::/64 dev eth0 temporary
  sysctl:
    net.ipv6.conf.eth0.use_tempaddr: 2
