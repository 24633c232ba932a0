name: Tunnel= makes each kind of tunnel over IPv4, and the kernel's own stay out of sight
files:
  10-ipip1.netdev: |
    [NetDev]
    Name=ipip1
    Kind=ipip

    [Tunnel]
    Local=192.0.2.10
    Remote=192.0.2.1
  10-sit1.netdev: |
    [NetDev]
    Name=sit1
    Kind=sit

    [Tunnel]
    Local=192.0.2.10
    Remote=192.0.2.2
  10-gretap1.netdev: |
    [NetDev]
    Name=gretap1
    Kind=gretap

    [Tunnel]
    Local=192.0.2.10
    Remote=192.0.2.3
  10-vti1.netdev: |
    [NetDev]
    Name=vti1
    Kind=vti

    [Tunnel]
    Local=192.0.2.10
    Remote=192.0.2.4
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Tunnel=ipip1
    Tunnel=sit1
    Tunnel=gretap1
    Tunnel=vti1
expect:
  links:
    eth0: { operstate: UP }
    ipip1: { kind: ipip, local: 192.0.2.10, remote: 192.0.2.1 }
    sit1: { kind: sit, local: 192.0.2.10, remote: 192.0.2.2 }
    gretap1: { kind: gretap, local: 192.0.2.10, remote: 192.0.2.3 }
    vti1: { kind: vti, local: 192.0.2.10, remote: 192.0.2.4 }
  exactly: [links]
