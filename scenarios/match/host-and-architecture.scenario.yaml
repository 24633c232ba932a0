name: Host= and Architecture= limit a file to some machines
links: [eth0, eth1]
files:
  10-other-host.network: |
    [Match]
    Name=eth0
    Host=elsewhere
  11-this-host.network: |
    [Match]
    Name=eth0
    Host=netproof
  20-other-cpu.network: |
    [Match]
    Name=eth1
    Architecture=alpha
  21-this-cpu.network: |
    [Match]
    Name=eth1
    Architecture=!alpha
expect:
  networkd:
    eth0: { file: 11-this-host.network }
    eth1: { file: 21-this-cpu.network }
