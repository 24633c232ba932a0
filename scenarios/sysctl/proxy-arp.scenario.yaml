name: ProxyARP= has the link answer for other hosts
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    ProxyARP=yes
expect:
  sysctl:
    net.ipv4.conf.eth0.proxy_arp: 1
