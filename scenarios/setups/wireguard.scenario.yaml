name: WireGuard carries traffic to a neighbour
description: The keys were made for this scenario and guard nothing.
links:
  eth0:
    peer:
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
        10-eth0.network: |
          [Match]
          Name=eth0

          [Network]
          Address=192.0.2.1/24
        10-wg0.network: |
          [Match]
          Name=wg0

          [Network]
          Address=198.51.100.1/24
files:
  10-wg0.netdev: |
    [NetDev]
    Name=wg0
    Kind=wireguard

    [WireGuard]
    PrivateKey=YF9UuPHOeJhgrIXXy4UJsaMXoBMQmY1oIYU33iYFrXc=

    [WireGuardPeer]
    PublicKey=30GjMO35aOTnJDgZ1JT5IYbL34w7TqaOoX2eEgTOajg=
    AllowedIPs=198.51.100.0/24
    Endpoint=192.0.2.1:51820
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    Address=192.0.2.10/24
  10-wg0.network: |
    [Match]
    Name=wg0

    [Network]
    Address=198.51.100.10/24
expect:
  links:
    wg0: { kind: wireguard }
  reachable: [198.51.100.1]
