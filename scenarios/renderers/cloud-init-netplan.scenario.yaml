name: version 1 keeps its gateway, route and MTU on the way through netplan
render:
  with: cloud-init-netplan
  input:
    version: 1
    config:
      - type: physical
        name: eth0
        mtu: 1400
        subnets:
          - type: static
            address: 192.0.2.10/24
            gateway: 192.0.2.1
            routes: [{ network: 198.51.100.0/24, gateway: 192.0.2.2, metric: 50 }]
expect:
  links:
    eth0: { mtu: 1400 }
  addresses: [192.0.2.10/24 dev eth0]
  routes:
    - default via 192.0.2.1 dev eth0
    - 198.51.100.0/24 via 192.0.2.2 dev eth0 metric 50
