- id: netproof
  name: netproof
  description: Gives each machine whose network configuration changed to a real systemd-networkd
  entry: netproof check --changed
  language: node
  # The command knows which files are configuration, and asks git for the deleted ones, which pre-commit never passes.
  types: []
  always_run: true
  # Two files of one machine must reach the same process, which runs machines in parallel itself.
  require_serial: true
