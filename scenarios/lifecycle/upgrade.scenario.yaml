name: an upgrade to 257 keeps the address and the default route
description: >
  Only the new networkd knows IPv4ReversePathFilter=, which came with systemd 255, so the sysctl shows which one runs.
systemd: "<255"
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.10/24
    Gateway=192.0.2.1
    IPv4ReversePathFilter=strict
expect:
  addresses: [192.0.2.10/24 dev eth0]
  routes: [default via 192.0.2.1 dev eth0]
  sysctl:
    net.ipv4.conf.eth0.rp_filter: 0
steps:
  - upgrade: 257
  - expect:
      addresses: [192.0.2.10/24 dev eth0]
      routes: [default via 192.0.2.1 dev eth0]
      sysctl:
        net.ipv4.conf.eth0.rp_filter: 1
  - files:
      10-eth0.network.d/loose.conf: |
        [Network]
        IPv4ReversePathFilter=loose
  - reload
  - expect:
      sysctl:
        net.ipv4.conf.eth0.rp_filter: 2
  - files:
      10-eth0.network.d/loose.conf: null
  - restart
  - expect:
      addresses: [192.0.2.10/24 dev eth0]
      routes: [default via 192.0.2.1 dev eth0]
      sysctl:
        net.ipv4.conf.eth0.rp_filter: 1
