name: a lease that another host already holds is declined, and the next is taken
source: https://github.com/systemd/systemd/issues/39460
known-failure:
  - { systemd: "<249", reason: "its DHCPDECLINE has no requested address, so the server offers the same one again" }
  - { systemd: ">=249 <255", reason: it cannot send the DHCPDECLINE without a route }
  - { systemd: ">=255", reason: it sends no DHCPDECLINE }
hosts:
  server:
    wires: [eth0]
    dhcp4: { lease: [192.0.2.10/24, 192.0.2.11/24], router: 192.0.2.1 }
  squatter:
    wires: [eth0]
    addresses: [192.0.2.10/24]
files:
  10-eth0.network: |
    [Match]
    Name=eth0
    [Network]
    DHCP=ipv4
    [DHCPv4]
    SendDecline=yes
expect:
  addresses: [192.0.2.11/24 dev eth0]
