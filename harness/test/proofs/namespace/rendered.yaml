name: new input for a renderer that is not netplan
render:
  with: cloud-init
  input: { version: 2, ethernets: { eth0: { addresses: [192.0.2.10/24] } } }
steps:
  - apply:
      input: { version: 2, ethernets: { eth0: { addresses: [192.0.2.11/24] } } }
  - expect:
      addresses: [192.0.2.11/24 dev eth0]
      absent: { addresses: [192.0.2.10/24] }
