name: Virtualization= and KernelCommandLine= limit a file to some boots
links: [eth0, eth1]
files:
  10-container.network: |
    [Match]
    Name=eth0
    Virtualization=container
  11-vm.network: |
    [Match]
    Name=eth0
    Virtualization=vm
  20-rescue.network: |
    [Match]
    Name=eth1
    KernelCommandLine=rescue
  21-serial.network: |
    [Match]
    Name=eth1
    KernelCommandLine=console=ttyS0
expect:
  networkd:
    eth0: { file: 11-vm.network }
    eth1: { file: 21-serial.network }
