name: a drop-in adds to what netplan wrote
render:
  with: netplan
  input:
    network:
      version: 2
      ethernets:
        eth0:
          addresses: [192.0.2.10/24]
files:
  10-netplan-eth0.network.d/gateway.conf: |
    [Network]
    Gateway=192.0.2.1
expect:
  routes: [default via 192.0.2.1 dev eth0]
