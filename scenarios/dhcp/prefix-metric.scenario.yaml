name: the route to a leased network has the lease's metric from 249
links:
  eth0:
    peer:
      dhcp4: { lease: 192.0.2.10/24 }
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    DHCP=ipv4
expect:
  - systemd: "<249"
    routes: [192.0.2.0/24 dev eth0 metric 0]
  - systemd: ">=249"
    routes: [192.0.2.0/24 dev eth0 metric 1024]
