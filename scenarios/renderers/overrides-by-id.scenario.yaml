name: DHCP overrides apply to a NIC whose id is not its name
known-failure:
  renderer: cloud-init
  reason: it looks for the overrides by the link's name, and not by its id
links:
  eth0:
    mac: "02:ab:00:00:00:01"
    peer: { dhcp4: { lease: 192.0.2.50/24, router: 192.0.2.1 } }
render:
  with: cloud-init
  input:
    network:
      version: 2
      ethernets:
        nic0:
          match: { macaddress: "02:ab:00:00:00:01" }
          dhcp4: true
          dhcp4-overrides: { route-metric: 150 }
expect:
  routes: [default via 192.0.2.1 dev eth0 metric 150]
