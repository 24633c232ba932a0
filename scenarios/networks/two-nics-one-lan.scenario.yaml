name: two NICs on one LAN each keep a lease, though each probes for its address
source: https://github.com/systemd/systemd/issues/17235
known-failure:
  systemd: "<249"
  reason: it probes after it has added the address, so its own other NIC answers
links:
  lan0: { wire: office }
  lan1: { wire: office }
hosts:
  server:
    wires: [office]
    dhcp4: { lease: [192.0.2.10/24, 192.0.2.11/24], router: 192.0.2.1 }
files:
  10-lan.network: |
    [Match]
    Name=lan*
    [Network]
    DHCP=ipv4
    [DHCPv4]
    SendDecline=yes
expect:
  addresses:
    - within 192.0.2.10/31 dev lan0
    - within 192.0.2.10/31 dev lan1
  absent:
    log: [DAD conflict]
