name: an 802.3ad bond takes its rate, hash, selection and least number of links
links: []
files:
  10-bond0.netdev: |
    [NetDev]
    Name=bond0
    Kind=bond

    [Bond]
    Mode=802.3ad
    TransmitHashPolicy=layer3+4
    LACPTransmitRate=fast
    AdSelect=bandwidth
    MinLinks=2
expect:
  links:
    bond0:
      { kind: bond, mode: 802.3ad, xmit_hash_policy: layer3+4, ad_lacp_rate: fast, ad_select: bandwidth, min_links: 2 }
