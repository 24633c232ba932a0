name: a bond fails over to its other port when the carrier goes
links: [eth0, eth1]
files:
  10-bond0.netdev: |
    [NetDev]
    Name=bond0
    Kind=bond

    [Bond]
    Mode=active-backup
    MIIMonitorSec=100ms
    UpDelaySec=200ms
    DownDelaySec=300ms
  10-ports.network: |
    [Match]
    Name=eth0 eth1

    [Network]
    Bond=bond0
  10-bond0.network: |
    [Match]
    Name=bond0
expect:
  links:
    bond0: { miimon: 100, updelay: 200, downdelay: 300, operstate: UP }
steps:
  - carrier: { eth0: false }
  - expect:
      links:
        bond0: { active_slave: eth1, operstate: UP }
        eth0: { port: { mii_status: DOWN } }
