name: a route carries its own MTU, windows, protocol and preference
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.10/24

    [Route]
    Destination=198.51.100.0/24
    Gateway=192.0.2.1
    MTUBytes=1400
    InitialCongestionWindow=30
    InitialAdvertisedReceiveWindow=20
    Protocol=boot

    [Route]
    Destination=2001:db8:1::/48
    Gateway=fe80::1
    IPv6Preference=high
expect:
  addresses: [192.0.2.10/24 dev eth0]
  routes:
    - 198.51.100.0/24 via 192.0.2.1 dev eth0 proto boot mtu 1400 initcwnd 30 initrwnd 20
    - 2001:db8:1::/48 via fe80::1 dev eth0 pref high
