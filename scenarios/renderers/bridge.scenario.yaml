name: a bridge takes its ports and parameters
known-failure:
  renderer: cloud-init <=25.1
  reason: its networkd renderer writes no .netdev file for a bridge
render:
  with: [cloud-init, netplan]
  input:
    network:
      version: 2
      ethernets:
        eth0: {}
      bridges:
        br0:
          interfaces: [eth0]
          addresses: [192.0.2.10/24]
          parameters:
            stp: false
            priority: 4096
expect:
  links:
    br0: { kind: bridge, stp_state: 0, priority: 4096 }
    eth0: { master: br0 }
  addresses: [192.0.2.10/24 dev br0]
