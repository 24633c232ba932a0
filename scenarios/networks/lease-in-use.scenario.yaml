name: a lease that another host already holds is not used
source: https://github.com/systemd/systemd/issues/39460
known-failure:
  systemd: "<249"
  reason: it sees the conflict, and then takes the same address again
hosts:
  server:
    wires: [eth0]
    dhcp4: { lease: 192.0.2.10/24, router: 192.0.2.1 }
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
  dhcp-client:
    eth0: { hostname: netproof }
  networkd:
    eth0: { setup: configuring }
  absent:
    addresses: [192.0.2.10/24 dev eth0]
