name: of two routers on a LAN, the one with the higher preference is used
source: https://github.com/systemd/systemd/issues/25138
known-failure:
  systemd: "<253"
  reason: both default routes get one metric, so the kernel joins them and shares the traffic
hosts:
  backup:
    wires: [eth0]
    ra: { prefix: "2001:db8:1::/64", preference: low }
  main:
    wires: [eth0]
    ra: { prefix: "2001:db8:2::/64", preference: high }
files:
  10-eth0.network: |
    [Match]
    Name=eth0
expect:
  addresses:
    - 2001:db8:1::ff:fe00:1/64 dev eth0
    - 2001:db8:2::ff:fe00:1/64 dev eth0
  routes:
    - default via fe80::2 dev eth0 metric 512 pref high
    - default via fe80::1 dev eth0 metric 2048 pref low
