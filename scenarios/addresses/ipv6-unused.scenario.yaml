name: a link on which nothing uses IPv6 gets none
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.10/24
    LinkLocalAddressing=no
expect:
  addresses: [192.0.2.10/24 dev eth0]
  links:
    eth0: { inet6_addr_gen_mode: none }
  absent:
    addresses: ["within ::/0 dev eth0"]
    routes: ["fe80::/64 dev eth0"]
