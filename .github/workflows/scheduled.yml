name: The catalogue on Ubuntu and Debian testing

on:
  schedule:
    - cron: "17 4 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  catalogue:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        systemd: [ubuntu-22.04, ubuntu-24.04, testing]
    steps:
      - uses: actions/checkout@v4
      - uses: ./.github/actions/run
        with:
          paths: scenarios
          systemd: ${{ matrix.systemd }}
          args: --renderer-image=same
