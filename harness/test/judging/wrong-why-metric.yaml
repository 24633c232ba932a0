files:
  e.network: "[Match]\nName=eth0\n[Network]\nAddress=192.0.2.10/24\n[Route]\nDestination=10.1.0.0/16\nDestination=10.2.0.0/16\nGateway=192.0.2.1\n"
expect: { routes: [10.2.0.0/16 via 192.0.2.1 metric 50] }
