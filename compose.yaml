# Two nodes on one machine. Put AIRLEDGER_HOSTNAME in .env; docs/cluster.md has the steps.
# EventStoreDB and NATS have no TLS or passwords here, so only the nodes' network reaches them.
x-node: &node
  build: .
  restart: unless-stopped
  stop_grace_period: 30s
  depends_on:
    eventstoredb: { condition: service_healthy }
    nats: { condition: service_started }

x-settings: &settings
  AIRLEDGER_HOSTNAME: ${AIRLEDGER_HOSTNAME:?set it to the name that APs will dial}
  AIRLEDGER_EVENTSTORE_URL: esdb://eventstoredb:2113?tls=false
  AIRLEDGER_NATS_URL: nats://nats:4222
  AIRLEDGER_KEY_FILE: /key/sealing.key

services:
  eventstoredb:
    image: eventstore/eventstore:23.10.7-bookworm-slim
    restart: unless-stopped
    environment:
      EVENTSTORE_CLUSTER_SIZE: 1
      EVENTSTORE_INSECURE: "true"
      EVENTSTORE_TELEMETRY_OPTOUT: "true"
    volumes: ["log:/var/lib/eventstore"]
    healthcheck:
      test: ["CMD", "curl", "-fs", "http://localhost:2113/health/live"]
      interval: 5s
      retries: 24

  nats:
    image: nats:2.10-alpine
    command: ["--jetstream", "--store_dir", "/data"]
    volumes: ["events:/data"]
    restart: unless-stopped

  # A node tells APs the port that it listens on, so each is published under its own number.
  node-1:
    <<: *node
    environment:
      <<: *settings
      AIRLEDGER_NODE_NAME: node-1
      AIRLEDGER_AP_LISTEN: ":15002"
    ports: ["15002:15002", "127.0.0.1:8080:8080"]
    volumes: ["node-1:/data", "key:/key"]

  node-2:
    <<: *node
    environment:
      <<: *settings
      AIRLEDGER_NODE_NAME: node-2
      AIRLEDGER_AP_LISTEN: ":15003"
    ports: ["15003:15003", "127.0.0.1:8081:8080"]
    volumes: ["node-2:/data", "key:/key"]

volumes:
  log:
  events:
  key:
  node-1:
  node-2:
