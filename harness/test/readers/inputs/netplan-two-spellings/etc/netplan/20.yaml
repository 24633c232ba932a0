network:
  version: 2
  bridges: { br0: { parameters: { stp: no, aging-time: 200 } } }
