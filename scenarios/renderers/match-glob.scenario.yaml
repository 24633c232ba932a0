name: a match by name takes a glob
known-failure:
  renderer: cloud-init
  reason: it matches on the entry's id and drops match.name
links: [lan0, lan1, wan0]
render:
  with: [cloud-init, netplan]
  input:
    network:
      version: 2
      ethernets:
        inside:
          match:
            name: "lan*"
          addresses: [192.0.2.10/32]
expect:
  addresses:
    - 192.0.2.10 dev lan0
    - 192.0.2.10 dev lan1
  exactly: [addresses]
