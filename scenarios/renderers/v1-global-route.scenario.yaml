name: a route of version 1 that stands by itself goes on the link that reaches its gateway
known-failure:
  renderer: cloud-init
  reason: it writes the route for every link, so the link that cannot reach the gateway never comes up
links: [eth0, eth1]
render:
  with: cloud-init
  input:
    version: 1
    config:
      - type: physical
        name: eth0
        subnets:
          - { type: static, address: 192.0.2.10/24 }
      - type: physical
        name: eth1
        subnets:
          - { type: static, address: 198.51.100.10/24 }
      - { type: route, destination: 203.0.113.0/24, gateway: 192.0.2.1 }
expect:
  addresses: [198.51.100.10/24 dev eth1]
  routes: [203.0.113.0/24 via 192.0.2.1 dev eth0]
  networkd:
    eth1: { setup: configured }
