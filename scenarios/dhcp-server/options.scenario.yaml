name: the server hands out the name servers, time servers and time zone that it is given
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
    DNS=192.0.2.53
    NTP=192.0.2.123
    Timezone=Europe/Lisbon
expect:
  peer: eth0
  networkd:
    eth0: { dns: [192.0.2.53], ntp: [192.0.2.123], timezone: Europe/Lisbon }
