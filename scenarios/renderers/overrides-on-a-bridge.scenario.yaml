name: DHCP overrides apply to a bridge
known-failure:
  renderer: cloud-init
  reason: it reads overrides only under ethernets; up to 25.1 it makes no bridge at all
links:
  eth0: { peer: { dhcp4: { lease: 192.0.2.50/24, router: 192.0.2.1 } } }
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
          dhcp4: true
          dhcp4-overrides: { route-metric: 150 }
expect:
  routes: [default via 192.0.2.1 dev br0 metric 150]
