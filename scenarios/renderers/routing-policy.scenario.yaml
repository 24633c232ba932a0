name: routing-policy makes a rule
render:
  with: netplan
  input:
    network:
      version: 2
      ethernets:
        eth0:
          routing-policy:
            - { from: 192.0.2.0/24, table: 42, priority: 100 }
expect:
  rules: [from 192.0.2.0/24 lookup 42 priority 100]
  exactly: [rules]
