name: with STP's default delays, a port forwards in the end and the bridge gets its lease
links:
  eth0:
    peer:
      dhcp4: { lease: 192.0.2.10/24, router: 192.0.2.1 }
files:
  10-br0.netdev: |
    [NetDev]
    Name=br0
    Kind=bridge
    [Bridge]
    STP=yes
  10-eth0.network: |
    [Match]
    Name=eth0
    [Network]
    Bridge=br0
  20-br0.network: |
    [Match]
    Name=br0
    [Network]
    DHCP=ipv4
expect:
  links:
    br0: { stp_state: 1, forward_delay: 1500 }
    eth0: { port: { state: forwarding } }
  routes: [default via 192.0.2.1 dev br0]
  order:
    - [link br0 carrier, address 192.0.2.10/24]
