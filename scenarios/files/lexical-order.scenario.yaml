name: files are tried in order of name, not of number, and the first match wins
files:
  100-first.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.100/24
  20-second.network: |
    [Match]
    Name=eth*

    [Network]
    Address=192.0.2.20/24
links: [eth0, eth1]
expect:
  networkd:
    eth0: { file: 100-first.network }
    eth1: { file: 20-second.network }
  addresses:
    - 192.0.2.100/24 dev eth0
    - 192.0.2.20/24 dev eth1
  exactly: [addresses]
