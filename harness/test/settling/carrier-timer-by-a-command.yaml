systemd: ">=251"
files: { e.network: "[Match]\nName=eth0\n[Network]\nIPv6AcceptRA=no\nAddress=192.0.2.10/24\n" }
steps:
  [
    { run: "echo IgnoreCarrierLoss=6s >> /etc/systemd/network/e.network" },
    reload,
    { carrier: { eth0: false } },
    { expect: { addresses: [192.0.2.10/24 dev eth0] } },
  ]
