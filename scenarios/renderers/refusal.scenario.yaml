name: netplan refuses an address with no prefix length
render:
  with: netplan
  input:
    network:
      version: 2
      ethernets:
        eth0:
          addresses: [192.0.2.10]
expect:
  refused: is missing /prefixlength
