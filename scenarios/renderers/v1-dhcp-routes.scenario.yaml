name: a DHCP subnet of version 1 has routes of its own
known-failure:
  renderer: cloud-init-netplan
  reason: it reads routes only in a static subnet
links:
  eth0: { peer: { dhcp4: { lease: 192.0.2.50/24 } } }
render:
  with: [cloud-init, cloud-init-netplan]
  input:
    version: 1
    config:
      - type: physical
        name: eth0
        subnets:
          - type: dhcp4
            routes: [{ destination: 203.0.113.0/24, gateway: 192.0.2.2 }]
expect:
  routes: [203.0.113.0/24 via 192.0.2.2 dev eth0]
