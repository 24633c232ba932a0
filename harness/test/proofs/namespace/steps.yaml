name: every step, and the programs and paths of commands
links:
  eth0: { peer: { addresses: [192.0.2.1/24] } }
files:
  10-lan.network: |
    [Match]
    Name=eth* lan0
    [Network]
    Address=192.0.2.10/24
    IPv6AcceptRA=no
  /tmp/note: |
    one
expect: { declared: true }
steps:
  - files: { 10-lan.network.d/a.conf: "[Network]\nGateway=192.0.2.1\n" }
  - reload
  - expect: { routes: [default via 192.0.2.1] }
  - delete: { routes: [default] }
  - expect: { absent: { routes: [default] } }
  - add: { addresses: [198.51.100.10/24 dev eth0] }
  - reconfigure: eth0
  - expect: { absent: { addresses: [198.51.100.10/24] } }
  - carrier: { eth0: false }
  - expect: { absent: { addresses: [192.0.2.10/24] } }
  - carrier: { eth0: true }
  - link: { eth0: down }
  - expect: { absent: { addresses: [192.0.2.10/24] } }
  - link: { eth0: up }
  - restart
  - expect: { since: step, log: [Enumeration completed], addresses: [192.0.2.10/24 dev eth0] }
  - stop
  - add-link: eth1
  - expect: { absent: { addresses: [192.0.2.10/24 dev eth1] } }
  - start
  - rename: { eth1: lan0 }
  - expect: { addresses: [192.0.2.10/24 dev lan0] }
  - remove-link: lan0
  - peer: { eth0: { addresses: [192.0.2.2/24] } }
  - wait: 1s
  - run: |
      mkdir /run/systemd/network/10-lan.network.d -p && touch /run/stamp
      printf '[Link]\nMTUBytes=1400\n' >/tmp/mtu; cp /tmp/mtu /tmp/copy; chmod 644 /tmp/copy
      mv /tmp/copy /run/systemd/network/10-lan.network.d/mtu.conf; rm /etc/systemd/network/10-lan.network.d/a.conf
      networkctl reload
  - run: ip link add br0 type bridge && networkctl up br0 && networkctl down br0 && networkctl delete br0
  - run: networkctl reconfigure eth0; networkctl renew eth0 2>/dev/null; echo 2 >/proc/sys/net/ipv4/conf/eth0/arp_ignore
  - expect:
      sysctl: { net.ipv4.conf.eth0.arp_ignore: 2 }
      absent: { routes: [default] }
      commands:
        - { run: cat /sys/class/net/eth0/mtu /sys/class/net/eth0/carrier, stdout: "1400\n1" }
        - { run: cat /sys/class/net/eth0/operstate /sys/class/net/eth0/address, stdout: "up\n02:00:00:00:00:01" }
        - { run: grep Icmp6OutNeighborSolicits /proc/net/dev_snmp6/eth0, matches: "\\s[1-9]" }
        - {
            run: "for word in b a c; do echo $word; done | sort | head -2 | tail -1 | tr b x | sed s/x/yz/ | cut -c2",
            stdout: z,
          }
        - { run: "base64 </tmp/note; ls /run/stamp | wc -l", stdout: "b25lCg==\n1" }
        - { run: ": && true && ! false && test -e /run/stamp && [ a = a ] && [[ a == a ]] && exit 7", status: 7 }
        - { run: "sleep 60 & kill $!; timeout 5 ping -c1 192.0.2.2", contains: 1 received }
        - { run: ip -4 -br a show eth0, contains: 192.0.2.10/24 }
        - { run: ip route; ip rule; ip neigh; ip nexthop, matches: "192.0.2.0/24[^]*lookup main[^]*192.0.2.2 dev" }
        - { run: "echo >/dev/udp/192.0.2.2/9; ip neigh", contains: 192.0.2.2 dev eth0 }
        - { run: networkctl --version, contains: systemd 257 }
        - { run: networkctl list; networkctl status eth0, matches: "eth0 +ether +routable[^]*MTU: 1400" }
  - upgrade: 257
  - expect: { since: step, log: [Enumeration completed], addresses: [192.0.2.10/24 dev eth0] }
  - reboot
  - expect: { same-as-boot: true, links: { eth0: { mtu: 1500 } }, absent: { routes: [default] } }
