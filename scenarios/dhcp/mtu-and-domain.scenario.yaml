name: UseMTU= and UseDomains= take what is otherwise passed over
links:
  eth0:
    peer:
      dhcp4: { lease: 192.0.2.10/24, mtu: 1400, domain: example.com }
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    DHCP=ipv4

    [DHCP]
    UseMTU=yes
    UseDomains=yes
expect:
  links:
    eth0: { mtu: 1400 }
  networkd:
    eth0: { domains: [example.com] }
