name: A search domain from DHCP reaches resolved, and completes a name
description: networkd passes on the domain of a lease only with UseDomains=. With "route", it is not searched.
links:
  eth0:
    peer:
      dhcp4: { lease: 192.0.2.10/24, router: 192.0.2.1, dns: 192.0.2.53, domain: office.example }
      names: { printer.office.example: 192.0.2.7 }
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    DHCP=ipv4

    [DHCPv4]
    UseDomains=yes
expect:
  resolved:
    eth0: { dns: [192.0.2.53], domains: [office.example], default-route: true }
  resolves:
    printer: 192.0.2.7
    printer.office.example: 192.0.2.7
    scanner.office.example: []
steps:
  - files:
      10-eth0.network.d/route.conf: |
        [DHCPv4]
        UseDomains=route
  - restart
  - expect:
      resolved:
        eth0: { domains: [~office.example], default-route: false }
      resolves:
        printer: []
        printer.office.example: 192.0.2.7
