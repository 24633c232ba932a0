name: each route of a list reaches the kernel
render:
  with: [cloud-init, netplan]
  input:
    network:
      version: 2
      ethernets:
        eth0:
          addresses: [192.0.2.10/24, "2001:db8::10/64"]
          routes:
            - { to: 198.51.100.0/24, via: 192.0.2.1 }
            - { to: 203.0.113.0/24, via: 192.0.2.2 }
            - { to: "2001:db8:1::/48", via: "2001:db8::1" }
expect:
  addresses:
    - 192.0.2.10/24 dev eth0
    - 2001:db8::10/64 dev eth0
  routes:
    - 198.51.100.0/24 via 192.0.2.1 dev eth0
    - 203.0.113.0/24 via 192.0.2.2 dev eth0
    - 2001:db8:1::/48 via 2001:db8::1 dev eth0
  exactly: [addresses, routes]
