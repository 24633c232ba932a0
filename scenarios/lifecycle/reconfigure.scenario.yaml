name: reconfiguring a link drops a foreign address and puts back a lost route
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.10/24
    Gateway=192.0.2.1
steps:
  - run: ip address add 198.51.100.10/24 dev eth0 && ip route del default
  - reconfigure: eth0
  - expect:
      addresses: [192.0.2.10/24 dev eth0]
      routes: [default via 192.0.2.1 dev eth0]
      exactly: [addresses]
