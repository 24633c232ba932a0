name: the steps that the quick part of the catalogue does not take
links:
  eth0:
    peer:
      dhcp4: { lease: 192.0.2.10/24, router: 192.0.2.1 }
files:
  10-lan.network: |
    [Match]
    Name=eth0 lan0

    [Network]
    DHCP=ipv4
steps:
  - renew: eth0
  - expect: { since: step, log: [ACK] }
  - add:
      addresses: [198.51.100.10/24 dev eth0 valid_lft 2 preferred_lft 1]
  - expect:
      events: [address 198.51.100.10/24 dev eth0]
  - wait: 3s
  - expect:
      absent:
        addresses: [198.51.100.10/24]
  - add: { routes: [203.0.113.0/24 via 192.0.2.1] }
  - delete: { routes: [203.0.113.0/24] }
  - expect: { since: step, events: [deleted route 203.0.113.0/24 via 192.0.2.1] }
  # The same version needs no second image, and the daemon is still replaced.
  - upgrade: 257
  - expect:
      since: step
      log: [Enumeration completed]
      addresses: [192.0.2.10/24 dev eth0]
  - add: { routes: [203.0.113.0/24 via 192.0.2.1] }
  - reboot
  - expect: { same-as-boot: true, absent: { routes: [203.0.113.0/24] }, addresses: [192.0.2.10/24 dev eth0] }
  - rename: { eth0: lan0 }
  - expect:
      addresses: [192.0.2.10/24 dev lan0]
  - remove-link: lan0
  - expect: { since: step, events: [link lan0 deleted] }
