version: 2
ethernets:
  eth0:
    match: { macaddress: "52:54:00:00:00:01" }
    set-name: eth0
    dhcp4: true
