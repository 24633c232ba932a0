name: IPForward= turns forwarding on for the whole machine, until 256 drops it
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    IPForward=yes
expect:
  - networkd:
      eth0: { file: 10-eth0.network }
  - systemd: "<256"
    sysctl:
      net.ipv4.ip_forward: 1
      net.ipv6.conf.all.forwarding: 1
  - systemd: ">=256"
    sysctl:
      net.ipv4.ip_forward: 0
      net.ipv6.conf.all.forwarding: 0
    log: [IPForward= setting is deprecated]
