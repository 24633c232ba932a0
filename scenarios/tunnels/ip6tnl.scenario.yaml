name: an ip6tnl takes a mode, a flow label and CopyDSCP=, but not that key's first name
known-failure:
  systemd: "<250"
  reason: it gives these links a MAC of 6 bytes where their address has 16, which the VM's kernel refuses
files:
  10-tnl1.netdev: |
    [NetDev]
    Name=tnl1
    Kind=ip6tnl

    [Tunnel]
    Mode=ipip6
    Local=2001:db8::10
    Remote=2001:db8::1
    IPv6FlowLabel=inherit
    CopyDSCP=yes
  10-tnl2.netdev: |
    [NetDev]
    Name=tnl2
    Kind=ip6tnl

    [Tunnel]
    Mode=ip6ip6
    Local=2001:db8::10
    Remote=2001:db8::2
    DiffServiceCodePoint=yes
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Tunnel=tnl1
    Tunnel=tnl2
expect:
  links:
    tnl1:
      {
        kind: ip6tnl,
        proto: ipip6,
        local: 2001:db8::10,
        remote: 2001:db8::1,
        ip6_tnl_f_use_orig_flowlabel: true,
        ip6_tnl_f_rcv_dscp_copy: true,
      }
    tnl2: { proto: ip6ip6, local: 2001:db8::10, remote: 2001:db8::2, ip6_tnl_f_rcv_dscp_copy: false }
  log: ["'DiffServiceCodePoint'"]
