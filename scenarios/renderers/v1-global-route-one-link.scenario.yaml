name: a route of version 1 that stands by itself goes on the only link
known-failure:
  renderer: cloud-init-netplan
  reason: it drops every route that stands by itself
render:
  with: [cloud-init, cloud-init-netplan]
  input:
    version: 1
    config:
      - type: physical
        name: eth0
        subnets:
          - { type: static, address: 192.0.2.10/24 }
      - { type: route, destination: 203.0.113.0/24, gateway: 192.0.2.1 }
expect:
  routes: [203.0.113.0/24 via 192.0.2.1 dev eth0]
