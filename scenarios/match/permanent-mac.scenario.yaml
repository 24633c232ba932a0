name: PermanentMACAddress= still matches once the MAC is changed
links:
  eth0:
    mac: 52:54:00:12:34:56
    peer:
      addresses: [192.0.2.1/24]
files:
  10-uplink.network: |
    [Match]
    PermanentMACAddress=52:54:00:12:34:56

    [Link]
    MACAddress=02:00:00:00:aa:01

    [Network]
    Address=192.0.2.10/24
steps:
  - restart
  - expect:
      links:
        eth0: { address: 02:00:00:00:aa:01, permaddr: 52:54:00:12:34:56 }
      networkd:
        eth0: { file: 10-uplink.network }
      reachable: [192.0.2.1]
