name: a bridge takes a port by the id of its definition
known-failure:
  renderer: cloud-init
  reason: it looks for the port by the link's name, and not by its id; up to 25.1 it makes no bridge at all
links:
  eth0: { mac: "02:ab:00:00:00:01" }
render:
  with: cloud-init
  input:
    network:
      version: 2
      ethernets:
        nic0:
          match: { macaddress: "02:ab:00:00:00:01" }
      bridges:
        br0:
          interfaces: [nic0]
expect:
  links:
    eth0: { master: br0 }
