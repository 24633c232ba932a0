name: Source= makes an IPv6 route apply to some senders only
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=2001:db8:a::10/64

    [Route]
    Destination=2001:db8:99::/48
    Source=2001:db8:a::/64
    Gateway=fe80::1
expect:
  addresses: [2001:db8:a::10/64 dev eth0]
  routes:
    - 2001:db8:99::/48 from 2001:db8:a::/64 via fe80::1 dev eth0
  route-get:
    2001:db8:99::1 from 2001:db8:a::10: via fe80::1 dev eth0
    2001:db8:99::1 from 2001:db8:b::10: unreachable
