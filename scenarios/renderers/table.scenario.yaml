name: a route's table keeps it out of main
known-failure:
  renderer: cloud-init <=25.1
  reason: it drops table from a route
render:
  with: [cloud-init, netplan]
  input:
    network:
      version: 2
      ethernets:
        eth0:
          addresses: [192.0.2.10/24]
          routes:
            - { to: 0.0.0.0/0, via: 192.0.2.1, table: 42 }
expect:
  routes: [default via 192.0.2.1 dev eth0 table 42]
  absent:
    routes: [default]
