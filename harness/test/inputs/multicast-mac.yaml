network:
  version: 1
  config:
    - type: physical
      name: eth0
      mac_address: "cd:11:22:33:44:00"
      subnets: [{ type: static, address: 192.0.2.10/24 }]
