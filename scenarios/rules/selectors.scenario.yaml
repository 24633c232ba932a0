name: a policy rule selects by address, mark, link, protocol and port
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [RoutingPolicyRule]
    To=198.51.100.0/24
    FirewallMark=7
    Table=10
    Priority=100

    [RoutingPolicyRule]
    From=2001:db8::/32
    IncomingInterface=eth0
    Table=11
    Priority=101

    [RoutingPolicyRule]
    IPProtocol=tcp
    DestinationPort=8000-8080
    InvertRule=yes
    Table=12
    Priority=102

    [RoutingPolicyRule]
    Table=13
    SuppressPrefixLength=0
    Priority=103
expect:
  rules:
    - to 198.51.100.0/24 fwmark 7 lookup 10 priority 100
    - from 2001:db8::/32 iif eth0 lookup 11 priority 101
    - not ipproto tcp dport 8000-8080 lookup 12 priority 102
    - lookup 13 suppress_prefixlength 0 priority 103
  exactly: [rules]
