name: version 1 gives a subnet its gateway, routes, MTU and name servers
render:
  with: cloud-init
  input:
    network:
      version: 1
      config:
        - type: physical
          name: eth0
          mtu: 1400
          subnets:
            - type: static
              address: 192.0.2.10
              netmask: 255.255.255.128
              gateway: 192.0.2.1
              dns_nameservers: [192.0.2.53]
              routes:
                - { network: 198.51.100.0, netmask: 255.255.255.192, gateway: 192.0.2.2, metric: 50 }
expect:
  links:
    eth0: { mtu: 1400 }
  addresses: [192.0.2.10/25 dev eth0]
  routes:
    - default via 192.0.2.1 dev eth0
    - 198.51.100.0/26 via 192.0.2.2 dev eth0 metric 50
  networkd:
    eth0: { dns: [192.0.2.53] }
