name: ip= on the kernel command line gives an address, a gateway and an MTU
render:
  with: kernel-command-line
  input: |
    root=/dev/vda1 quiet
    ip=192.0.2.10::192.0.2.1:255.255.255.0::eth0:none:1400
    nameserver=192.0.2.53 rd.route=198.51.100.0/24:192.0.2.2:eth0
expect:
  declared: true
  links:
    eth0: { mtu: 1400 }
  addresses: [192.0.2.10/24 dev eth0]
  routes:
    - default via 192.0.2.1 dev eth0
    - 198.51.100.0/24 via 192.0.2.2 dev eth0
