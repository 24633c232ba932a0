name: gateway4 and gateway6 are default routes
render:
  with: [cloud-init, netplan]
  input:
    network:
      version: 2
      ethernets:
        eth0:
          addresses: [192.0.2.10/24, "2001:db8::10/64"]
          gateway4: 192.0.2.1
          gateway6: "2001:db8::1"
expect:
  routes:
    - default via 192.0.2.1 dev eth0
    - default via 2001:db8::1 dev eth0
  exactly: [routes]
