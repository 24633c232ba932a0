name: "[Tunnel] sets the type of service, time to live and fragmenting of the outer packets"
files:
  10-gre1.netdev: |
    [NetDev]
    Name=gre1
    Kind=gre

    [Tunnel]
    Local=192.0.2.10
    Remote=192.0.2.1
    TOS=16
    TTL=33
  10-gre2.netdev: |
    [NetDev]
    Name=gre2
    Kind=gre

    [Tunnel]
    Local=192.0.2.10
    Remote=192.0.2.2
    DiscoverPathMTU=no
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Tunnel=gre1
    Tunnel=gre2
expect:
  links:
    gre1: { local: 192.0.2.10, remote: 192.0.2.1, tos: 0x10, ttl: 33, pmtudisc: true }
    gre2: { local: 192.0.2.10, remote: 192.0.2.2, pmtudisc: false }
