name: a DHCP subnet of version 1 has name servers of its own
known-failure:
  reason: both renderers read dns_nameservers only in a static subnet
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
          - { type: dhcp4, dns_nameservers: [192.0.2.53] }
expect:
  networkd:
    eth0: { dns: [192.0.2.53] }
