name: a bridge keeps the MAC of its .network file over a restart
known-failure:
  systemd: ">=257"
  reason: networkd gives the existing bridge the MAC that it would make up for a new one
files:
  10-eth0.network: |
    [Match]
    Name=eth0
    [Network]
    Bridge=br0
  20-br0.netdev: |
    [NetDev]
    Name=br0
    Kind=bridge
  20-br0.network: |
    [Match]
    Name=br0
    [Link]
    MACAddress=02:aa:bb:cc:dd:01
expect:
  links: { br0: { address: "02:aa:bb:cc:dd:01" } }
steps:
  - restart
  - expect: { same-as-boot: true }
