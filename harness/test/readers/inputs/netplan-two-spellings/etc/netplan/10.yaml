network:
  version: 2
  ethernets: { eth0: {} }
  bridges: { br0: { interfaces: [eth0], addresses: [192.0.2.10/24], parameters: { stp: no, ageing-time: 100 } } }
