name: each advertised prefix and route keeps its own lifetime, flag and preference
links:
  eth0:
    peer:
      ra:
        prefixes:
          - { prefix: 2001:db8:1::/64, valid: 1d, preferred: 4h }
          - { prefix: 2001:db8:2::/64, autonomous: false }
        routes:
          - { to: 2001:db8:a::/48, preference: high }
          - { to: 2001:db8:b::/48, preference: low, lifetime: 10min }
files:
  10-eth0.network: |
    [Match]
    Name=eth0
expect:
  addresses: [within 2001:db8:1::/64 dev eth0]
  routes:
    - 2001:db8:2::/64 dev eth0 proto ra
    - 2001:db8:a::/48 via fe80::1 dev eth0 proto ra pref high
    - 2001:db8:b::/48 via fe80::1 dev eth0 proto ra pref low
  absent:
    addresses: [within 2001:db8:2::/64, within 2001:db8:1::/64 deprecated]
steps:
  - peer:
      eth0:
        ra:
          prefixes:
            - { prefix: 2001:db8:1::/64, valid: 1d, preferred: 0 }
            - { prefix: 2001:db8:3::/64 }
  - expect:
      addresses: [within 2001:db8:1::/64 dev eth0 deprecated, within 2001:db8:3::/64 dev eth0]
