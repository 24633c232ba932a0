name: a client gets its lease from a server that comes later
description: >-
  With --realtime the server comes only when the first settling has timed out. The client asks again at about 30 s and
  then not until about 60 s, so the time-out is set for that try to fall within the second settling.
timeout: 20s
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    DHCP=ipv4
steps:
  - peer:
      eth0:
        dhcp4: { lease: 192.0.2.10/24 }
  - expect:
      addresses: [192.0.2.10/24 dev eth0 dynamic]
