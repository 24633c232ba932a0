name: AutoJoin= joins the multicast group of a multicast address
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Address]
    Address=239.1.2.3/32
    AutoJoin=yes
expect:
  addresses: [239.1.2.3 dev eth0 autojoin]
