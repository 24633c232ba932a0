name: a subnet's metric in version 1 goes to its routes and to those of its lease
known-failure:
  renderer: cloud-init
  reason: it drops the metric of a subnet
links:
  eth0: { peer: { dhcp4: { lease: 198.51.100.50/24, router: 198.51.100.1 } } }
render:
  with: cloud-init
  input:
    version: 1
    config:
      - type: physical
        name: eth0
        subnets:
          - { type: dhcp4, metric: 150 }
          - type: static
            address: 192.0.2.10/24
            metric: 250
            routes: [{ destination: 203.0.113.0/24, gateway: 192.0.2.1 }]
expect:
  routes:
    - default via 198.51.100.1 dev eth0 metric 150
    - 203.0.113.0/24 via 192.0.2.1 dev eth0 metric 250
