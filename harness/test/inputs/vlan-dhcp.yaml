network:
  version: 2
  ethernets:
    eth0: { dhcp4: false }
  vlans:
    vlan7: { id: 7, link: eth0, dhcp4: true }
