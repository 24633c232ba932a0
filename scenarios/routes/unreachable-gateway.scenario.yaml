name: a gateway that nothing reaches fails the link, and from 249 stalls it
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.10/24
    Gateway=198.51.100.1
expect:
  - addresses: [192.0.2.10/24 dev eth0]
    absent:
      routes: [default]
  - systemd: "<249"
    networkd:
      eth0: { setup: failed }
  - systemd: ">=249"
    networkd:
      eth0: { setup: configuring }
