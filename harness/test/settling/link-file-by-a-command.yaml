files: { e.network: "[Match]\nName=eth0\n[Network]\nIPv6AcceptRA=no\nAddress=192.0.2.10/24\n" }
steps:
  [
    { run: "printf '[Match]\\nOriginalName=eth1\\n[Link]\\nMTUBytes=1300\\n' > /etc/systemd/network/10-x.link" },
    { add-link: [eth1] },
    { expect: { links: { eth1: { mtu: 1300 } } } },
  ]
