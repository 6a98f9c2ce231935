name: Test

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { log: SQLite and the stand-in, url: "" }
          - { log: EventStoreDB, url: "esdb://eventstoredb:2113?tls=false" }
    name: On ${{ matrix.log }}
    runs-on: ubuntu-latest
    timeout-minutes: 20
    # The tests use Debian's Chromium and nats-server.
    container:
      image: node:20-bookworm
      options: --init
    services:
      eventstoredb:
        image: eventstore/eventstore:23.10.7-bookworm-slim
        env:
          EVENTSTORE_CLUSTER_SIZE: 1
          EVENTSTORE_INSECURE: "true"
          EVENTSTORE_TELEMETRY_OPTOUT: "true"
        options: >-
          --health-cmd "curl -fs http://localhost:2113/health/live"
          --health-interval 5s --health-retries 24
    steps:
      - uses: actions/checkout@v4
      - run: .ci/run
        env:
          AIRLEDGER_TEST_EVENTSTORE_URL: ${{ matrix.url }}

  image:
    name: The compose cluster comes up
    runs-on: ubuntu-latest
    timeout-minutes: 10
    steps:
      - uses: actions/checkout@v4
      - run: docker compose up --build --wait
        env:
          AIRLEDGER_HOSTNAME: localhost
