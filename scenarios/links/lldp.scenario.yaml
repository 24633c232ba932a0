name: LLDP= lists a neighbour that emits, and EmitLLDP= is seen by one that listens
links:
  eth0:
    peer:
      files:
        10-eth0.network: |
          [Match]
          Name=eth0

          [Network]
          LLDP=yes
          EmitLLDP=yes
files:
  10-eth0.network: |
    [Match]
    Name=eth0

    [Network]
    LLDP=yes
    EmitLLDP=yes
expect:
  - commands:
      - { run: networkctl lldp --no-legend, matches: "^eth0 .*\\bpeer\\b" }
  - peer: eth0
    log: ["Invoking callback for 'added' event"]
