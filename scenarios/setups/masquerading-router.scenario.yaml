name: a router leases addresses, forwards and masquerades
description: >-
  The host on wan has no route back to the LAN, so only a masqueraded ping gets its answer. From 256 to 256.5,
  IPMasquerade= turns forwarding on for its own link only, and this fails.
links:
  wan:
    peer:
      addresses: [203.0.113.1/24]
  lan:
    peer:
      files:
        10-lan.network: |
          [Match]
          Name=lan

          [Network]
          DHCP=ipv4
files:
  10-wan.network: |
    [Match]
    Name=wan

    [Network]
    Address=203.0.113.10/24
  10-lan.network: |
    [Match]
    Name=lan

    [Network]
    Address=192.0.2.1/24
    DHCPServer=yes
    IPMasquerade=yes
expect:
  - sysctl:
      net.ipv4.conf.lan.forwarding: 1
      net.ipv4.conf.wan.forwarding: 1
  - peer: lan
    routes: [default via 192.0.2.1 dev lan]
    reachable: [203.0.113.1]
