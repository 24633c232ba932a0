name: a DHCP subnet of version 1 has a metric beside SLAAC
known-failure:
  renderer: cloud-init-netplan >25.1
  reason: it writes the metric for DHCPv4 alone, and netplan insists on the same for both
links:
  eth0: { peer: { dhcp4: { lease: 192.0.2.50/24 }, ra: { prefix: "2001:db8::/64" } } }
render:
  with: [cloud-init, cloud-init-netplan]
  input:
    version: 1
    config:
      - type: physical
        name: eth0
        subnets:
          - { type: dhcp4, metric: 150 }
          - { type: ipv6_slaac }
expect:
  addresses: [192.0.2.50/24 dev eth0]
