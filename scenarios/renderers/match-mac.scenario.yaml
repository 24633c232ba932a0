name: a match by MAC picks the right NIC
links:
  eth0:
  eth1: { mac: 52:54:00:12:34:56 }
render:
  with: [cloud-init, netplan]
  input:
    network:
      version: 2
      ethernets:
        uplink:
          match:
            macaddress: "52:54:00:12:34:56"
          addresses: [192.0.2.10/24]
expect:
  addresses: [192.0.2.10/24 dev eth1]
  exactly: [addresses]
