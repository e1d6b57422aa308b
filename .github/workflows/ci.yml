name: ci
on:
  push:
    branches: [main]
  pull_request:
  workflow_call:
  workflow_dispatch: # How the tzdata workflow has its pull request tested.
permissions:
  contents: read
jobs:
  ci:
    runs-on: ubuntu-latest
    # Debian's packages and private mounts are what the conformance task runs on.
    container:
      image: node:20-bookworm
      options: --privileged
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$PWD"
      - run: bash .ci/run
