files:
  v.netdev: "[NetDev]\nName=v0\nKind=veth\n[Peer]\nName=v1\n"
  v.network: "[Match]\nName=v0 v1\n[Network]\nAddress=2001:db8::1/64\n"
expect: { addresses: [2001:db8::1/64 dev v0, 2001:db8::1/64 dev v1] }
