name: ARP=no turns address resolution off
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Link]
    ARP=no
expect:
  links:
    eth0: { flags: [NOARP, UP] }
