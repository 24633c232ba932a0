name: a VLAN is stacked on its link
known-failure:
  renderer: cloud-init <=25.1
  reason: its networkd renderer writes no .netdev file for a VLAN
render:
  with: [cloud-init, netplan]
  input:
    network:
      version: 2
      ethernets:
        eth0: {}
      vlans:
        vl30:
          id: 30
          link: eth0
          addresses: [192.0.2.10/24]
expect:
  links:
    vl30: { kind: vlan, id: 30, link: eth0 }
  addresses: [192.0.2.10/24 dev vl30]
