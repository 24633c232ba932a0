name: netplan passes on a route's source, MTU, scope and type
render:
  with: netplan
  input:
    network:
      version: 2
      ethernets:
        eth0:
          addresses: [192.0.2.10/24, 192.0.2.11/24]
          routes:
            - { to: 198.51.100.0/24, via: 192.0.2.1, from: 192.0.2.11, mtu: 1400 }
            - { to: 203.0.113.9/32, scope: host }
            - { to: 203.0.113.128/25, type: blackhole }
expect:
  addresses: [192.0.2.10/24 dev eth0, 192.0.2.11/24 dev eth0]
  routes:
    - 198.51.100.0/24 via 192.0.2.1 dev eth0 src 192.0.2.11 mtu 1400
    - 203.0.113.9 dev eth0 scope host
    - blackhole 203.0.113.128/25
