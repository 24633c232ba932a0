name: the Emit keys withhold the router, the servers and the time zone
links:
  eth0:
    peer:
      files:
        10-eth0.network: |
          [Match]
          Name=eth0

          [Network]
          DHCP=ipv4

          [DHCPv4]
          RequestOptions=101
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.1/24
    DHCPServer=yes

    [DHCPServer]
    EmitRouter=no
    EmitDNS=no
    DNS=192.0.2.53
    EmitNTP=no
    NTP=192.0.2.123
    EmitTimezone=no
    Timezone=Europe/Lisbon
expect:
  peer: eth0
  addresses: [within 192.0.2.0/24 dev eth0]
  networkd:
    eth0: { dns: [], ntp: [], timezone: null }
  absent:
    routes: [default]
