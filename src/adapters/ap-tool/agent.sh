#!/bin/sh
# Puts the agent on the AP. From then on it updates itself.

step_agent() {
  take_stock
  # The agent names no certificate in gateway.json, so the usual names must hold the one in use.
  place_identity
  must "Cannot download the agent" download_agent "$HOST" "$PORT" "$AGENT_VERSION" "$WORK/agent.sh"
  must "Cannot install the agent" sh "$WORK/agent.sh" install
  rm "$WORK/agent.sh"
}

step_remove_agent() {
  [ ! -e "$AGENT/agent.sh" ] || must "Cannot remove the agent" sh "$AGENT/agent.sh" remove
}
