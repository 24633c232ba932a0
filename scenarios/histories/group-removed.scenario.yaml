name: a link leaves its group when Group= is removed
known-failure:
  reason: networkd sets only what a file names
files:
  10-eth0.network: |
    [Match]
    Name=eth0
    [Link]
    Group=7
expect:
  links: { eth0: { group: 7 } }
steps:
  - files:
      10-eth0.network: |
        [Match]
        Name=eth0
  - reload
  - expect: { same-as-boot: true }
