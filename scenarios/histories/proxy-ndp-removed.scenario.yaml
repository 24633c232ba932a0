name: a link stops answering for an address when IPv6ProxyNDPAddress= is removed
known-failure:
  reason: networkd does not keep track of proxy entries, and never removes one
files:
  10-eth0.network: |
    [Match]
    Name=eth0
    [Network]
    IPv6ProxyNDPAddress=2001:db8:ab::1
expect:
  neighbours: [2001:db8:ab::1 dev eth0 proxy]
steps:
  - files:
      10-eth0.network: |
        [Match]
        Name=eth0
  - restart
  - expect: { same-as-boot: true }
