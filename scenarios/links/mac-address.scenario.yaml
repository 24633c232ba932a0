name: "[Link] MACAddress= changes the MAC, and the link-local address follows"
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Link]
    MACAddress=02:00:00:00:aa:01
expect:
  links:
    eth0: { address: 02:00:00:00:aa:01 }
  addresses: [fe80::ff:fe00:aa01/64 dev eth0]
