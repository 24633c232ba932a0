name: Table= keeps a route out of the main table
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.10/24

    [Route]
    Gateway=192.0.2.1
    Table=42

    [Route]
    Gateway=fe80::1
    Table=70000
expect:
  addresses: [192.0.2.10/24 dev eth0]
  routes:
    - default via 192.0.2.1 dev eth0 table 42
    - default via fe80::1 dev eth0 table 70000
  absent:
    routes: [default]
