name: nameservers are published for the link
render:
  with: [cloud-init, netplan]
  input:
    network:
      version: 2
      ethernets:
        eth0:
          addresses: [192.0.2.10/24]
          nameservers:
            addresses: [192.0.2.53]
            search: [example.com]
expect:
  addresses: [192.0.2.10/24 dev eth0]
  networkd:
    eth0: { dns: [192.0.2.53], domains: [example.com] }
