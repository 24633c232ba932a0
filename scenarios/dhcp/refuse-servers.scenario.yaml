name: UseDNS=no and UseNTP=no pass over the lease's servers
links:
  eth0:
    peer:
      dhcp4: { lease: 192.0.2.10/24, dns: [192.0.2.53], ntp: [192.0.2.123] }
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    DHCP=ipv4

    [DHCP]
    UseDNS=no
    UseNTP=no
expect:
  addresses: [192.0.2.10/24 dev eth0]
  networkd:
    eth0: { dns: [], ntp: [] }
