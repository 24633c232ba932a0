name: a rule gives up its priority when Priority= is removed
known-failure:
  systemd: "<248 || >=257"
  reason: networkd keeps the old rule, which from 257 on it takes for the one with no priority
files:
  10-eth0.network: |
    [Match]
    Name=eth0
    [RoutingPolicyRule]
    From=192.0.2.0/24
    Table=100
    Priority=2100
expect:
  rules: [from 192.0.2.0/24 lookup 100 priority 2100]
steps:
  - files:
      10-eth0.network: |
        [Match]
        Name=eth0
        [RoutingPolicyRule]
        From=192.0.2.0/24
        Table=100
  - reload
  - expect: { same-as-boot: true }
