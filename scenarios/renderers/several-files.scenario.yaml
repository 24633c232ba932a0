name: a later netplan file overrides a value and adds to a list
render:
  with: netplan
  input:
    - network:
        version: 2
        ethernets:
          eth0:
            addresses: [192.0.2.10/24]
            gateway4: 192.0.2.1
    - network:
        version: 2
        ethernets:
          eth0:
            addresses: [192.0.2.11/24]
            gateway4: 192.0.2.2
expect:
  addresses:
    - 192.0.2.10/24 dev eth0
    - 192.0.2.11/24 dev eth0
  routes: [default via 192.0.2.2 dev eth0]
  exactly: [routes]
