name: a bond takes its new mode at a reload
known-failure:
  reason: networkd does not make a netdev anew, and the kernel changes no mode while a bond has ports
files:
  10-eth0.network: |
    [Match]
    Name=eth0
    [Network]
    Bond=bond0
  20-bond0.netdev: |
    [NetDev]
    Name=bond0
    Kind=bond
    [Bond]
    Mode=active-backup
  20-bond0.network: |
    [Match]
    Name=bond0
expect:
  links: { bond0: { mode: active-backup } }
steps:
  - files:
      20-bond0.netdev: |
        [NetDev]
        Name=bond0
        Kind=bond
        [Bond]
        Mode=balance-xor
  - reload
  - expect: { same-as-boot: true }
