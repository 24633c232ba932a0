name: accept-ra false ignores a router
links:
  eth0:
    peer:
      ra: { prefix: 2001:db8::/64 }
render:
  with: [cloud-init, netplan]
  input:
    network:
      version: 2
      ethernets:
        eth0:
          addresses: [192.0.2.10/24]
          accept-ra: false
expect:
  addresses: [192.0.2.10/24 dev eth0]
  exactly: [addresses, routes]
