name: netplan apply moves an address without a restart, and leaves a bridge behind
description: netplan deletes a netdev that is gone from its input only if it is given the old input with --state.
systemd: ">=252"
render:
  with: [netplan, cloud-init-netplan]
  input:
    network:
      version: 2
      ethernets:
        eth0: {}
      bridges:
        br0:
          interfaces: [eth0]
          addresses: [192.0.2.10/24]
expect:
  addresses: [192.0.2.10/24 dev br0]
steps:
  - apply:
      input:
        network:
          version: 2
          ethernets:
            eth0:
              addresses: [192.0.2.10/24]
  - expect:
      since: step
      declared: true
      addresses: [192.0.2.10/24 dev eth0]
      links: [br0]
      absent:
        log: [Enumeration completed]
  - reboot
  - expect:
      addresses: [192.0.2.10/24 dev eth0]
      absent:
        links: [br0]
