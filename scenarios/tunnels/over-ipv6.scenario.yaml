name: Tunnel= makes each kind of tunnel over IPv6
known-failure:
  systemd: "<250"
  reason: it gives these links a MAC of 6 bytes where their address has 16, which the VM's kernel refuses
files:
  10-gre61.netdev: |
    [NetDev]
    Name=gre61
    Kind=ip6gre

    [Tunnel]
    Local=2001:db8::10
    Remote=2001:db8::1
  10-tap61.netdev: |
    [NetDev]
    Name=tap61
    Kind=ip6gretap

    [Tunnel]
    Local=2001:db8::10
    Remote=2001:db8::2
  10-vti61.netdev: |
    [NetDev]
    Name=vti61
    Kind=vti6

    [Tunnel]
    Local=2001:db8::10
    Remote=2001:db8::3
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Tunnel=gre61
    Tunnel=tap61
    Tunnel=vti61
expect:
  links:
    gre61: { kind: ip6gre, local: 2001:db8::10, remote: 2001:db8::1 }
    tap61: { kind: ip6gretap, local: 2001:db8::10, remote: 2001:db8::2 }
    vti61: { kind: vti6, local: 2001:db8::10, remote: 2001:db8::3 }
