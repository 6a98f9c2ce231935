#!/bin/sh
# The controller names a step and sets the variables that it needs.

# The whole adoption, for an operator at the AP's own shell.
step_adopt() {
  facts=$(step_identify) || fail "$facts"
  own=$(uci -q get ucentral.config.serial)
  [ "$own" = "$SERIAL" ] || fail "This command is for $SERIAL, and this AP is $own"
  echo "hosts ..." && step_hosts
  NOW=$(get -k "https://$HOST:$PORT/time") || fail "The AP cannot reach $HOST:$PORT"
  case $NOW in '' | *[!0-9]*) fail "$HOST:$PORT is not an Airledger controller" ;; esac
  for step in ntp trust enrol gateway; do
    echo "$step ..." && "step_$step"
  done
  [ -z "$AGENT_VERSION" ] || { echo "agent ..." && (step_agent); }
  within 60 is_connected || fail "The AP is set up, but not yet connected; try: airledger doctor $SERIAL"
  echo "The AP is online."
}

mkdir -p "$WORK" && chmod 700 "$WORK"
"step_${1:?name a step, such as release}"
