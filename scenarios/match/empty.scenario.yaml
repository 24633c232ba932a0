name: a file with an empty [Match] is refused, where it once matched every link
files:
  10-all.network: |
    [Match]

    [Network]
    Address=192.0.2.10/24
expect:
  networkd:
    eth0: { setup: unmanaged }
  log: ["No valid settings found in the [Match] section"]
