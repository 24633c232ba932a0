name: an address that an initrd has set is taken over, and never leaves the link
source: https://github.com/systemd/systemd/issues/23522
known-failure:
  systemd: ">=251 <255"
  reason: it removes an address that has a broadcast address, and adds it again
before:
  - link: { eth0: up }
  - add:
      addresses:
        # From 255, an address that has no broadcast address is removed and added again.
        - 192.0.2.10/24 brd + dev eth0 valid_lft 3600 preferred_lft 3600
        - 198.51.100.10/24 dev eth0
files:
  10-eth0.network: |
    [Match]
    Name=eth0
    [Network]
    Address=192.0.2.10/24
    Gateway=192.0.2.1
expect:
  addresses: [192.0.2.10/24 dev eth0 valid_lft forever]
  routes: [default via 192.0.2.1 dev eth0]
  events: [deleted address 198.51.100.10/24 dev eth0]
  absent:
    events: [deleted address 192.0.2.10/24 dev eth0]
