name: MACVLAN= stacks a link with a MAC of its own
links:
  eth0:
    peer:
      dhcp4: { lease: 192.0.2.10/24 }
files:
  10-mv0.netdev: |
    [NetDev]
    Name=mv0
    Kind=macvlan

    [MACVLAN]
    Mode=bridge
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    MACVLAN=mv0
  10-mv0.network: |
    [Match]
    Name=mv0

    [Network]
    DHCP=ipv4
expect:
  links:
    mv0: { kind: macvlan, mode: bridge, link: eth0 }
  addresses: [192.0.2.10/24 dev mv0]
