name: the machine takes the lease's host name unless UseHostname=no
links:
  eth0:
    peer:
      dhcp4: { lease: 192.0.2.10/24, hostname: leased }
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    DHCP=ipv4

    [DHCP]
    UseHostname=no
expect:
  addresses: [192.0.2.10/24 dev eth0]
  sysctl:
    kernel.hostname: netproof
steps:
  - files:
      10-eth0.network: |
        [Match]
        Name=eth0

        [Network]
        DHCP=ipv4

        [DHCP]
        UseHostname=yes
  - restart
  - expect:
      sysctl:
        kernel.hostname: leased
