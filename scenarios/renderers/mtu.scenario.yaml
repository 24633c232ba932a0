name: mtu sets the link's MTU
render:
  with: [cloud-init, netplan]
  input:
    network:
      version: 2
      ethernets:
        eth0:
          mtu: 9000
expect:
  links:
    eth0: { mtu: 9000 }
