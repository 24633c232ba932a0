network:
  version: 2
  ethernets:
    eth0:
      addresses: [192.0.2.10/024]
