name: an active-backup bond takes its rules for a failover
links: []
files:
  10-bond0.netdev: |
    [NetDev]
    Name=bond0
    Kind=bond

    [Bond]
    Mode=active-backup
    FailOverMACPolicy=active
    PrimaryReselectPolicy=failure
    ResendIGMP=7
    GratuitousARP=5
    AllSlavesActive=yes
expect:
  links:
    bond0:
      {
        mode: active-backup,
        fail_over_mac: active,
        primary_reselect: failure,
        resend_igmp: 7,
        num_peer_notif: 5,
        all_slaves_active: 1,
      }
