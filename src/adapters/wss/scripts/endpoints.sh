#!/bin/sh
# Hands the endpoint list to the agent on an AP, in memory. The controller sets ENDPOINTS, in JSON,
# and the same as LINES; and INTENDED, a host and port, if the AP is to move.
agent=/etc/airledger/agent/agent.sh
hand_over() { printf '%s\n' "$2" >"/tmp/airledger/$1.new" && mv "/tmp/airledger/$1.new" "/tmp/airledger/$1"; }

mkdir -p /tmp/airledger
# shellcheck disable=SC2086
if [ -n "$INTENDED" ] && [ -e $agent ] && ! cause=$(sh $agent check $INTENDED 2>&1); then
  hand_over endpoints "$LINES"
  echo "The AP cannot reach ${INTENDED% *}:${INTENDED#* }: $cause"
  exit 1
fi
hand_over endpoints.json "${ENDPOINTS:?}" &&
  hand_over endpoints "$LINES${INTENDED:+
$INTENDED intended}"
