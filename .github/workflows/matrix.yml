name: The whole catalogue on every version

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  catalogue:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        systemd: [247, 252, 254, 257]
    steps:
      - uses: actions/checkout@v4
      - uses: ./.github/actions/run
        with:
          paths: scenarios
          systemd: ${{ matrix.systemd }}
