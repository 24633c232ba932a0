name: DHCP=ipv4 takes an address, a router, name servers and time servers
links:
  eth0:
    peer:
      dhcp4:
        {
          lease: 192.0.2.10/24,
          router: 192.0.2.1,
          dns: [192.0.2.53],
          ntp: [192.0.2.123],
          domain: example.com,
          mtu: 1400,
          time: 2h,
        }
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    DHCP=ipv4
expect:
  addresses: [192.0.2.10/24 dev eth0 dynamic valid_lft 7200]
  routes: [default via 192.0.2.1 dev eth0 proto dhcp metric 1024]
  links:
    eth0: { mtu: 1500 }
  networkd:
    eth0: { setup: configured, dns: [192.0.2.53], ntp: [192.0.2.123], domains: [] }
  dhcp-client:
    eth0: { hostname: netproof, vendor-class: null, broadcast: false }
  reachable: [192.0.2.1]
