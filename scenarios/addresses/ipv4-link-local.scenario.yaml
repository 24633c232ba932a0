name: LinkLocalAddressing=ipv4 claims an address in 169.254.0.0/16, and IPv4LLRoute= routes to such hosts
links: [eth0, eth1]
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    LinkLocalAddressing=ipv4
  10-eth1.network: |
    [Match]
    Name=eth1

    [Network]
    IPv4LLRoute=yes
expect:
  addresses:
    - within 169.254.0.0/16 dev eth0 scope link
  routes:
    - 169.254.0.0/16 dev eth1 proto static scope link metric 2048
  absent:
    addresses: [within fe80::/64 dev eth0]
