name: the IPv6 keys of [Network] set the link's sysctls
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    IPv6PrivacyExtensions=prefer-public
    IPv6DuplicateAddressDetection=0
    IPv6HopLimit=33
expect:
  sysctl:
    net.ipv6.conf.eth0.use_tempaddr: 1
    net.ipv6.conf.eth0.dad_transmits: 0
    net.ipv6.conf.eth0.hop_limit: 33
