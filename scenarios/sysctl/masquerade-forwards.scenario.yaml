name: IPMasquerade= implies forwarding
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.1/24
    IPMasquerade=yes
expect:
  - addresses: [192.0.2.1/24 dev eth0]
    sysctl:
      net.ipv4.conf.eth0.forwarding: 1
