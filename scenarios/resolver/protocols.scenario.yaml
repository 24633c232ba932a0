name: the link's LLMNR, multicast DNS and DNSSEC settings are published for the resolver
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    LLMNR=resolve
    MulticastDNS=yes
    DNSSEC=allow-downgrade
    DNSSECNegativeTrustAnchors=lab.example
expect:
  networkd:
    eth0: { llmnr: resolve, mdns: yes, dnssec: allow-downgrade, dnssec-nta: [lab.example] }
