name: "[VXLAN] sets which UDP checksums are sent and required"
files:
  10-vx0.netdev: |
    [NetDev]
    Name=vx0
    Kind=vxlan

    [VXLAN]
    Id=42
    UDPCheckSum=yes
    UDP6ZeroChecksumTx=yes
    UDP6ZeroCheckSumRx=yes
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    VXLAN=vx0
expect:
  links:
    vx0: { udp_csum: true, udp_zero_csum6_tx: true, udp_zero_csum6_rx: true }
