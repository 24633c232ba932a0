name: dhcp4-overrides sets the lease's metric and refuses its name server
links:
  eth0:
    peer:
      dhcp4: { lease: 192.0.2.10/24, router: 192.0.2.1, dns: [192.0.2.53] }
render:
  with: [cloud-init, netplan]
  input:
    network:
      version: 2
      ethernets:
        eth0:
          dhcp4: true
          dhcp4-overrides:
            route-metric: 77
            use-dns: false
expect:
  routes: [default via 192.0.2.1 dev eth0 metric 77]
  networkd:
    eth0: { dns: [] }
