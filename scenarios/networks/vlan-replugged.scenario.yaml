name: a VLAN comes back when its NIC is plugged in again
source: https://github.com/systemd/systemd/issues/23256
known-failure:
  systemd: "<250"
  reason: it makes a VLAN only once
links: [usb0]
files:
  10-vlan3.netdev: |
    [NetDev]
    Name=vlan3
    Kind=vlan
    [VLAN]
    Id=3
  20-usb0.network: |
    [Match]
    Name=usb0
    [Network]
    VLAN=vlan3
  20-vlan3.network: |
    [Match]
    Name=vlan3
    [Network]
    Address=192.0.2.10/24
expect:
  addresses: [192.0.2.10/24 dev vlan3]
steps:
  - remove-link: usb0
  - expect:
      absent:
        links: [usb0, vlan3]
  - add-link: usb0
  - expect:
      links:
        vlan3: { link: usb0, id: 3 }
      addresses: [192.0.2.10/24 dev vlan3]
