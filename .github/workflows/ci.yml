name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  checks:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    strategy:
      matrix:
        node: [20, 24]
    steps:
      - uses: actions/checkout@v4
        with:
          # A test takes each release's catalogue from the history.
          fetch-depth: 0
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
      - run: bash .github/actions/run/install.sh
      - name: Leave the tests to start their own Podman and Docker
        run: sudo systemctl stop docker.socket docker.service
      - name: Run the checks as root, in a clone that root owns
        run: |
          sudo git clone --quiet . /srv/netproof
          sudo env "PATH=$PATH" bash /srv/netproof/.ci/run
