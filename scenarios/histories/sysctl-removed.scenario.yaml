name: a link's sysctls go back when their settings are removed
known-failure:
  reason: networkd sets only what a file names
files:
  10-eth0.network: |
    [Match]
    Name=eth0
    [Network]
    IPv4ProxyARP=yes
    IPv6HopLimit=32
expect:
  sysctl:
    net.ipv4.conf.eth0.proxy_arp: 1
    net.ipv6.conf.eth0.hop_limit: 32
steps:
  - files:
      10-eth0.network: |
        [Match]
        Name=eth0
  - restart
  - expect: { same-as-boot: true }
