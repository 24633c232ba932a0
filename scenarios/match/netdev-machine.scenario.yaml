name: a netdev is made only on the kind of boot that it names
links: []
files:
  10-br0.netdev: |
    [NetDev]
    Name=br0
    Kind=bridge

    [Match]
    Virtualization=vm
    KernelCommandLine=console=ttyS0
  10-br1.netdev: |
    [NetDev]
    Name=br1
    Kind=bridge

    [Match]
    Virtualization=container
  10-br2.netdev: |
    [NetDev]
    Name=br2
    Kind=bridge

    [Match]
    KernelCommandLine=rescue
expect:
  links: [br0]
  absent:
    links: [br1, br2]
