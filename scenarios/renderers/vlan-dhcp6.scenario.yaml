name: a VLAN takes a DHCPv6 lease, while its parent has the same link-local address and no router
links:
  eth0:
    peer:
      vlans:
        10:
          dhcp6: { lease: "2001:db8:10::50" }
          ra: { prefix: "2001:db8:10::/64" }
render:
  with: netplan
  input:
    network:
      version: 2
      ethernets:
        eth0: {}
      vlans:
        vlan10: { id: 10, link: eth0, dhcp6: true }
expect:
  addresses: ["2001:db8:10::50/128 dev vlan10"]
