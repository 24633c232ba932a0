name: cloud-init marks a gateway outside its subnet as on-link
render:
  with: cloud-init
  input:
    version: 1
    config:
      - type: physical
        name: eth0
        subnets:
          - { type: static, address: 192.0.2.10/32, gateway: 198.51.100.1 }
expect:
  routes: [default via 198.51.100.1 dev eth0 onlink]
