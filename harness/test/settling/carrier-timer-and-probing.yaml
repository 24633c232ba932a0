links: { eth0: {}, eth1: { carrier: false, peer: { dhcp4: { lease: 198.51.100.10/24 } } } }
files:
  {
    e.network: "[Match]\nName=eth0\n[Network]\nIPv6AcceptRA=no\nAddress=192.0.2.10/24\nIgnoreCarrierLoss=3s\n",
    f.network: "[Match]\nName=eth1\n[Network]\nDHCP=ipv4\nIPv6AcceptRA=no\n[DHCPv4]\nSendDecline=yes\n",
  }
steps: [{ carrier: { eth0: false, eth1: true } }, { expect: { addresses: [198.51.100.10/24 dev eth1] } }]
