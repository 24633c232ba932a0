name: an empty file or a link to /dev/null masks a vendor's file
links: [eth0, eth1]
files:
  /usr/lib/systemd/network/10-a.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.1/32
  /usr/lib/systemd/network/10-b.network: |
    [Match]
    Name=eth1

    [Network]
    Address=192.0.2.2/32
  10-a.network: ""
  10-b.network: { mask: true }
expect:
  networkd:
    eth0: { setup: unmanaged }
    eth1: { setup: unmanaged }
steps:
  - files:
      10-a.network: null
      10-b.network: null
  - restart
  - expect:
      addresses:
        - 192.0.2.1 dev eth0
        - 192.0.2.2 dev eth1
