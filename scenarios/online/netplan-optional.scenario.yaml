name: boot does not wait for a link that netplan calls optional
source: https://github.com/canonical/netplan/pull/456
links:
  eth0: {}
  eth1: { carrier: false }
render:
  with: netplan
  input: |
    network:
      version: 2
      ethernets:
        eth0:
          addresses: [192.0.2.10/24]
          nameservers: { addresses: [192.0.2.53] }
          accept-ra: false
        eth1:
          dhcp4: true
          optional: true
expect:
  online: true
steps:
  - carrier: { eth0: false }
  - expect: { online: false }
