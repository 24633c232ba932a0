links:
  {
    eth0:
      {
        peer:
          {
            files:
              {
                p.network: "[Match]\nName=eth0\n[Network]\nAddress=192.0.2.1/24\nDHCPServer=yes\n[DHCPServer]\nPoolOffset=10\nPoolSize=1\nDefaultLeaseTimeSec=20\nMaxLeaseTimeSec=20\n",
              },
          },
      },
    eth1: {},
  }
files:
  {
    e.network: "[Match]\nName=eth0\n[Network]\nDHCP=ipv4\n",
    f.network: "[Match]\nName=eth1\n[Network]\nDHCP=ipv4\nIPv6AcceptRA=no\n",
  }
steps:
  [{ peer: { eth1: { dhcp4: { lease: 198.51.100.10/24 } } } }, { expect: { addresses: [198.51.100.10/24 dev eth1] } }]
