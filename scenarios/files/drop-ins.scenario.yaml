name: drop-ins add to a file in order of name, and /etc wins over /usr/lib
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.10/24
  10-eth0.network.d/10-mtu.conf: |
    [Link]
    MTUBytes=1400

    [Network]
    Address=192.0.2.11/24
  /run/systemd/network/10-eth0.network.d/20-mtu.conf: |
    [Link]
    MTUBytes=1300
  10-eth0.network.d/30-more.conf: |
    [Network]
    Address=192.0.2.12/24
  /usr/lib/systemd/network/10-eth0.network.d/30-more.conf: |
    [Network]
    Address=192.0.2.13/24
expect:
  links:
    eth0: { mtu: 1300 }
  addresses:
    - 192.0.2.10/24 dev eth0
    - 192.0.2.11/24 dev eth0
    - 192.0.2.12/24 dev eth0
  exactly: [addresses]
