links: { eth0: { peer: { dhcp4: { lease: 192.0.2.10/24, mtu: 1400 } } } }
files:
  {
    e.network: "[Match]\nName=eth0\n[Network]\nDHCP=ipv4\n[DHCPv4]\nUseMTU=yes\n",
    99-x.network: "[Match]\nName=wlan*\n[Network]\nDHCP=yes\nIgnoreCarrierLoss=3s\n",
  }
steps: [{ carrier: { eth0: false } }, { expect: { absent: { addresses: [192.0.2.10/24 dev eth0] } } }]
