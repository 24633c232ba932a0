name: ARP is used again when ARP=no is removed
known-failure:
  reason: networkd sets only what a file names
files:
  10-eth0.network: |
    [Match]
    Name=eth0
    [Link]
    ARP=no
expect:
  links: { eth0: { flags: [NOARP] } }
steps:
  - files:
      10-eth0.network: |
        [Match]
        Name=eth0
  - reload
  - expect: { same-as-boot: true }
