name: a name server of version 1 is tied to a link
known-failure:
  renderer: cloud-init-netplan
  reason: it drops a name server that names an interface
render:
  with: [cloud-init, cloud-init-netplan]
  input:
    version: 1
    config:
      - type: physical
        name: eth0
        subnets:
          - { type: static, address: 192.0.2.10/24 }
      - { type: nameserver, interface: eth0, address: [192.0.2.53] }
expect:
  networkd:
    eth0: { dns: [192.0.2.53] }
