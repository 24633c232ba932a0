name: LinkLocal=, the first name of LinkLocalAddressing=, is unknown to every version
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    LinkLocal=no
expect:
  addresses: [fe80::ff:fe00:1/64 dev eth0]
  log: ["'LinkLocal'"]
