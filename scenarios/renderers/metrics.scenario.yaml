name: metrics rank the default routes of two links
links: [eth0, eth1]
render:
  with: [cloud-init, netplan]
  input:
    network:
      version: 2
      ethernets:
        eth0:
          addresses: [192.0.2.10/24]
          routes:
            - { to: 0.0.0.0/0, via: 192.0.2.1, metric: 200 }
        eth1:
          addresses: [198.51.100.10/24]
          routes:
            - { to: 0.0.0.0/0, via: 198.51.100.1, metric: 100 }
expect:
  routes:
    - default via 192.0.2.1 dev eth0 metric 200
    - default via 198.51.100.1 dev eth1 metric 100
  route-get:
    203.0.113.1: via 198.51.100.1 dev eth1
