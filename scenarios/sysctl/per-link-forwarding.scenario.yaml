name: IPv4Forwarding= turns forwarding on for one link, from 256
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    IPv4Forwarding=yes
expect:
  - sysctl:
      net.ipv4.ip_forward: 0
  - systemd: "<256"
    sysctl:
      net.ipv4.conf.eth0.forwarding: 0
  - systemd: ">=256"
    sysctl:
      net.ipv4.conf.eth0.forwarding: 1
