name: Name= takes globs, lists and negation
links: [lan1, lan22, wan0, dmz0]
files:
  10-lan.network: |
    [Match]
    Name=lan? wan[0-3]

    [Link]
    MTUBytes=1401
  20-rest.network: |
    [Match]
    Name=!lo dmz*

    [Link]
    MTUBytes=1402
expect:
  links:
    lan1: { mtu: 1401 }
    wan0: { mtu: 1401 }
    lan22: { mtu: 1402 }
    dmz0: { mtu: 1500 }
