name: of files with one name, /etc wins over /run and /run over /usr/lib
links: [eth0, eth1, eth2]
files:
  10-a.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.1/32
  /run/systemd/network/10-a.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.2/32
  /run/systemd/network/10-b.network: |
    [Match]
    Name=eth1

    [Network]
    Address=192.0.2.3/32
  /usr/lib/systemd/network/10-b.network: |
    [Match]
    Name=eth1

    [Network]
    Address=192.0.2.4/32
  /usr/lib/systemd/network/10-c.network: |
    [Match]
    Name=eth2

    [Network]
    Address=192.0.2.5/32
expect:
  addresses:
    - 192.0.2.1 dev eth0
    - 192.0.2.3 dev eth1
    - 192.0.2.5 dev eth2
  exactly: [addresses]
