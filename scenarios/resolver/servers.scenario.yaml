name: DNS=, Domains= and NTP= are published for the link
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    DNS=192.0.2.53 2001:db8::53
    Domains=example.com ~corp.example
    NTP=192.0.2.123
expect:
  networkd:
    eth0:
      dns: [192.0.2.53, 2001:db8::53]
      domains: [example.com]
      route-domains: [corp.example]
      ntp: [192.0.2.123]
