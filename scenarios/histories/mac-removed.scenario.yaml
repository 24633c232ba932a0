name: the MAC goes back when MACAddress= is removed
known-failure:
  reason: networkd sets only what a file names
files:
  10-eth0.network: |
    [Match]
    Name=eth0
    [Link]
    MACAddress=02:aa:bb:cc:dd:01
expect:
  links: { eth0: { address: "02:aa:bb:cc:dd:01" } }
steps:
  - files:
      10-eth0.network: |
        [Match]
        Name=eth0
  - reload
  - expect: { same-as-boot: true }
