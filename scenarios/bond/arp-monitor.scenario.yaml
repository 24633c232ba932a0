name: a bond can watch its ports by ARP
links: []
files:
  10-bond0.netdev: |
    [NetDev]
    Name=bond0
    Kind=bond

    [Bond]
    Mode=active-backup
    ARPIntervalSec=2s
    ARPIPTargets=192.0.2.1 192.0.2.2
    ARPValidate=all
    ARPAllTargets=all
expect:
  links:
    bond0:
      {
        mode: active-backup,
        arp_interval: 2000,
        arp_ip_target: [192.0.2.1, 192.0.2.2],
        arp_validate: all,
        arp_all_targets: all,
      }
