network:
  version: 2
  ethernets:
    enp3s0: {}
  bridges:
    br0: { interfaces: [enp3s0], dhcp4: true }
