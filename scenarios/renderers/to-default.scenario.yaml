name: a route to "default" takes the family of its gateway
known-failure:
  renderer: cloud-init <=25.1
  reason: it takes "default" for an address, and refuses it
render:
  with: [cloud-init, netplan]
  input:
    network:
      version: 2
      ethernets:
        eth0:
          addresses: [192.0.2.10/24, "2001:db8::10/64"]
          routes:
            - { to: default, via: 192.0.2.1 }
            - { to: default, via: "2001:db8::1" }
expect:
  routes:
    - default via 192.0.2.1 dev eth0
    - default via 2001:db8::1 dev eth0
