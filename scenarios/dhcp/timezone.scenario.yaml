name: UseTimezone= sets the machine's time zone from the lease
links:
  eth0:
    peer:
      dhcp4:
        lease: 192.0.2.10/24
        options: { 101: '"Europe/Lisbon"' }
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    DHCP=ipv4

    [DHCP]
    UseTimezone=yes
expect:
  commands:
    - { run: readlink /etc/localtime, contains: Europe/Lisbon }
