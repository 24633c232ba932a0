name: a bond takes its ports and parameters
known-failure:
  renderer: cloud-init <=25.1
  reason: its networkd renderer writes no .netdev file for a bond
links: [eth0, eth1]
render:
  with: [cloud-init, netplan]
  input:
    network:
      version: 2
      ethernets:
        eth0: {}
        eth1: {}
      bonds:
        bond0:
          interfaces: [eth0, eth1]
          addresses: [192.0.2.10/24]
          parameters:
            mode: active-backup
            mii-monitor-interval: 100
expect:
  links:
    bond0: { kind: bond, mode: active-backup, miimon: 100 }
    eth0: { master: bond0 }
    eth1: { master: bond0 }
  addresses: [192.0.2.10/24 dev bond0]
