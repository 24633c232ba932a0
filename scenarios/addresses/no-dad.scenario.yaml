name: DuplicateAddressDetection=none takes an address that the neighbour has too
links:
  eth0:
    peer:
      addresses: [2001:db8::10/64]
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Address]
    Address=2001:db8::10/64
    DuplicateAddressDetection=none
expect:
  addresses: [2001:db8::10/64 dev eth0 nodad]
