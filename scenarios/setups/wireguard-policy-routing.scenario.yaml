name: Policy rules send all traffic through a WireGuard link that is brought up by hand
description: >-
  The tunnel's own packets carry a mark, which keeps them out of its table. In the report, 257.2 made no rules for a link
  with ActivationPolicy=manual. The keys were made for this scenario and guard nothing.
source: https://github.com/systemd/systemd/issues/36244
links:
  eth0:
    peer:
      addresses: [192.0.2.1/24]
      files:
        10-wg0.netdev: |
          [NetDev]
          Name=wg0
          Kind=wireguard

          [WireGuard]
          PrivateKey=oETNgVhwkFTCPbFrM4PtF7P4EfsH8gJjA0895UJKl2A=
          ListenPort=51820

          [WireGuardPeer]
          PublicKey=inpYs/9v28O7NBLsmNxtsNgbEO5nZjbD7UAe5qSYRA8=
          AllowedIPs=198.51.100.10/32
        10-wg0.network: |
          [Match]
          Name=wg0

          [Network]
          Address=198.51.100.1/24
          Address=203.0.113.1/32
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.10/24
    Gateway=192.0.2.1
  10-wg0.netdev: |
    [NetDev]
    Name=wg0
    Kind=wireguard

    [WireGuard]
    PrivateKey=YF9UuPHOeJhgrIXXy4UJsaMXoBMQmY1oIYU33iYFrXc=
    ListenPort=51821
    FirewallMark=911

    [WireGuardPeer]
    PublicKey=30GjMO35aOTnJDgZ1JT5IYbL34w7TqaOoX2eEgTOajg=
    AllowedIPs=0.0.0.0/0
    Endpoint=192.0.2.1:51820
  10-wg0.network: |
    [Match]
    Name=wg0

    [Link]
    ActivationPolicy=manual

    [Network]
    Address=198.51.100.10/32

    [Route]
    Destination=0.0.0.0/0
    Table=1000

    [RoutingPolicyRule]
    Priority=10
    # This is main, whose name 247 does not know.
    Table=254
    SuppressPrefixLength=0

    [RoutingPolicyRule]
    Priority=11
    FirewallMark=911
    InvertRule=yes
    Table=1000
steps:
  - link: { wg0: up }
  - expect:
      - rules:
          - from all lookup main suppress_prefixlength 0 priority 10
          - not from all fwmark 911 lookup 1000 priority 11
        route-get:
          203.0.113.1: dev wg0 table 1000
          203.0.113.1 mark 911: via 192.0.2.1 dev eth0
        reachable: [203.0.113.1]
        wireguard:
          wg0:
            fwmark: 911
            peers:
              30GjMO35aOTnJDgZ1JT5IYbL34w7TqaOoX2eEgTOajg=:
                allowed-ips: [0.0.0.0/0]
                endpoint: 192.0.2.1:51820
                handshake: true
      - peer: eth0
        wireguard:
          wg0:
            peers:
              inpYs/9v28O7NBLsmNxtsNgbEO5nZjbD7UAe5qSYRA8=: { endpoint: "192.0.2.10:51821", handshake: true }
