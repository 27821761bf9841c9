name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    strategy:
      fail-fast: false
      matrix:
        node: [20, 24]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
          cache: npm
      - run: npm ci
      - run: npm run lint
      - run: npm test

  all-suites:
    runs-on: ubuntu-latest
    timeout-minutes: 90
    # .ci/run installs Debian packages, as root.
    container: node:20-bookworm
    steps:
      - uses: actions/checkout@v4
        with:
          # The upgrade test builds earlier releases from git.
          fetch-depth: 0
      - uses: mamba-org/setup-micromamba@v2
      # The runner's user owns the checkout, so git would otherwise refuse to read it as root.
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: .ci/run
