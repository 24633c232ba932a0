name: a link that appears later is configured too
files:
  10-usb.network: |
    [Match]
    Name=usb*

    [Network]
    DHCP=ipv4
expect:
  absent:
    links: [usb0]
steps:
  - add-link:
      usb0:
        peer:
          dhcp4: { lease: 192.0.2.10/24, router: 192.0.2.1 }
  - expect:
      addresses: [192.0.2.10/24 dev usb0 dynamic]
      routes: [default via 192.0.2.1 dev usb0]
      networkd:
        eth0: { setup: unmanaged }
