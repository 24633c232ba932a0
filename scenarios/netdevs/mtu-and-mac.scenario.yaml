name: "[NetDev] sets a new link's MTU and MAC"
links: []
files:
  10-dummy0.netdev: |
    [NetDev]
    Name=dummy0
    Kind=dummy
    MTUBytes=1400
    MACAddress=02:00:00:00:aa:01
expect:
  links:
    dummy0: { kind: dummy, mtu: 1400, address: 02:00:00:00:aa:01 }
  exactly: [links]
