name: PreferredLifetime=0 keeps an address from being picked as a source
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=2001:db8::10/64

    [Address]
    Address=2001:db8::11/64
    PreferredLifetime=0
expect:
  addresses:
    - 2001:db8::11/64 dev eth0 deprecated preferred_lft 0
  route-get:
    2001:db8::12: dev eth0 src 2001:db8::10
