name: on-link reaches a gateway outside the network
known-failure:
  renderer: cloud-init
  reason: it drops on-link from a route, which is netplan's key and not among those that cloud-init documents
render:
  with: [cloud-init, netplan]
  input:
    network:
      version: 2
      ethernets:
        eth0:
          addresses: [192.0.2.10/32]
          routes:
            - { to: 0.0.0.0/0, via: 198.51.100.1, on-link: true }
expect:
  addresses: [192.0.2.10/32 dev eth0]
  routes: [default via 198.51.100.1 dev eth0 onlink]
