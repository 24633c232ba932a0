name: a bridge of version 1 gives its port a cost
known-failure:
  renderer: cloud-init
  reason: it takes the documented list for a mapping and crashes; up to 25.1 it makes no bridge at all
render:
  with: cloud-init
  input:
    version: 1
    config:
      - { type: physical, name: eth0 }
      - type: bridge
        name: br0
        bridge_interfaces: [eth0]
        params: { bridge_pathcost: [eth0 12], bridge_stp: "off" }
expect:
  links:
    eth0: { master: br0, port: { cost: 12 } }
