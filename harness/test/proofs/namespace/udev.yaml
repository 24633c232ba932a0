name: .link files and udev's rules
links:
  eth0: { nic: veth, mac: "02:00:00:00:01:00" }
  eth1: { nic: veth }
  eth2: { nic: veth, mac: "02:00:00:00:01:02" }
  eth3: { nic: veth }
files:
  05-permanent.link: |
    [Match]
    PermanentMACAddress=02:00:00:00:01:00
    [Link]
    Name=never
  05-path.link: |
    [Match]
    Path=pci-*
    [Link]
    Name=never
  10-wan.link: |
    [Match]
    MACAddress=02:00:00:00:01:00
    Type=ether
    Driver=veth
    Kind=veth
    Host=netproof
    Architecture=!s390x
    [Link]
    Description=uplink
    Name=wan0
    AlternativeName=the-uplink
    Alias=uplink
    MTUBytes=1400
    MACAddressPolicy=none
    MACAddress=02:00:00:00:02:00
    TransmitQueueLength=77
    WakeOnLan=off
    GenericSegmentOffloadMaxBytes=32768
    GenericSegmentOffloadMaxSegments=100
  10-eth1.link: |
    [Match]
    OriginalName=eth1
    [Link]
    ReceiveChecksumOffload=no
    TransmitChecksumOffload=no
    TCPSegmentationOffload=no
    TCP6SegmentationOffload=no
    GenericSegmentationOffload=no
    GenericReceiveOffload=no
    LargeReceiveOffload=no
  /etc/udev/rules.d/70-names.rules: |
    KERNEL!="eth*", GOTO="end"
    SUBSYSTEM=="net", ACTION=="add", DRIVERS=="?*", ATTR{address}=="02:00:00:00:01:02", NAME="never"
    SUBSYSTEM=="net", ACTION=="add", ATTR{address}=="02:00:00:00:01:02", ATTR{type}=="1", ATTR{dev_id}=="0x0", NAME=="", NAME="lan0"
    LABEL="end"
  /run/udev/rules.d/90-managers.rules: |
    SUBSYSTEM=="net", ENV{ID_NET_NAME}=="wan0", ENV{NM_UNMANAGED}="1"
    SUBSYSTEM=="net", ENV{INTERFACE}=="eth3", ENV{ID_NET_DRIVER}=="veth", ENV{ID_NET_MANAGED_BY}="org.example"
  /etc/netplan/unread.yml: |
    network: { version: 2 }
  20-all.network: |
    [Match]
    Name=wan0 lan0 eth*
    [Network]
    LinkLocalAddressing=no
    Address=192.0.2.10/32
expect:
  links:
    wan0: { mtu: 1400, txqlen: 77, ifalias: uplink, altnames: [the-uplink], gso_max_size: 32768, gso_max_segs: 100 }
  networkd: { eth1: { link-file: 10-eth1.link } }
  addresses: [192.0.2.10/32 dev wan0, 192.0.2.10/32 dev lan0, 192.0.2.10/32 dev eth1]
  exactly: [addresses]
