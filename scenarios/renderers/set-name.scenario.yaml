name: set-name renames the NIC with that MAC
links:
  eth0: { mac: 52:54:00:12:34:56 }
render:
  with: [cloud-init, netplan]
  input:
    network:
      version: 2
      ethernets:
        first:
          match:
            macaddress: "52:54:00:12:34:56"
          set-name: uplink
          addresses: [192.0.2.10/24]
expect:
  addresses: [192.0.2.10/24 dev uplink]
  absent:
    links: [eth0]
