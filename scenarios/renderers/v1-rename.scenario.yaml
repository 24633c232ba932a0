name: version 1 names the NIC with that MAC
links:
  eth0: { mac: 52:54:00:12:34:56 }
render:
  with: cloud-init
  input:
    version: 1
    config:
      - type: physical
        name: uplink
        mac_address: "52:54:00:12:34:56"
        subnets:
          - { type: static, address: 192.0.2.10/24 }
expect:
  addresses: [192.0.2.10/24 dev uplink]
