name: netplan has boot skip wait-online when every link is optional
description: Without netplan's drop-in, wait-online finds no link that counts, and waits until its time-out.
source: https://github.com/canonical/netplan/pull/456
links:
  eth0: { carrier: false }
render:
  with: netplan
  input: |
    network:
      version: 2
      ethernets:
        eth0:
          dhcp4: true
          optional: true
expect:
  online: true
