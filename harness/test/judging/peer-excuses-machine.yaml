links:
  eth0:
    peer:
      files: { e.network: "[Match]\nName=eth0\n[Network]\nDHCP=ipv4\n" }
files: { e.network: "[Match]\nName=eth0\n[Network]\nDHCP=ipv4\n" }
expect: { peer: eth0, networkd: { eth0: { setup: configuring } } }
