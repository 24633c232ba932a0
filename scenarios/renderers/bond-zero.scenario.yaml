name: zero is a value of a bond's resend-igmp and packets-per-slave
known-failure:
  renderer: netplan
  reason: it leaves out a parameter that is 0, so the kernel's default of 1 stays
render:
  with: netplan
  input:
    network:
      version: 2
      ethernets:
        eth0: {}
      bonds:
        bond0:
          interfaces: [eth0]
          parameters: { mode: balance-rr, resend-igmp: 0, packets-per-slave: 0 }
expect:
  links:
    bond0: { resend_igmp: 0, packets_per_slave: 0 }
