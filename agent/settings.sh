#!/bin/sh
# What the controller has decided. It leaves each list in memory, and the agent keeps it in flash.

read_settings() {
  # shellcheck disable=SC2034
  WANTED_VERSION='' TUNNELS='' TEST_TUNNEL='' TEST_VLAN='' TEST_MTU=1500 TARGETS='' UNDERLAY='' PING_OFFSET=0 RADIUS='' HOSTS=''
  # shellcheck disable=SC1091
  [ ! -s "$AGENT/settings" ] || . "$AGENT/settings"
}

# Also at start, since a stop may have come before they were in flash.
keep_settings() {
  [ ! -e "$RUN/settings" ] || put "$RUN/settings" "$AGENT/settings"
  read_settings
}

# Each line is a host, a port and perhaps `intended`. An order to move does not outlast a boot.
take_endpoints() {
  mv "$WORK/endpoints" "$RUN/offered"
  cut -d ' ' -f 1,2 "$RUN/offered" | sort -u >"$RUN/endpoints"
  [ ! -s "$RUN/endpoints" ] || put "$RUN/endpoints" "$AGENT/endpoints"
  cut -d ' ' -f 1 "$RUN/endpoints" | cat - "$OWN/names" | sort -u >"$RUN/names"
  put "$RUN/names" "$OWN/names"
  grep -qxF "$(node_in "$OWN/gateway.json")" "$RUN/endpoints" || keep_as_fallback
  sed -n 's/ intended$//p' "$RUN/offered" >"$RUN/intended"
}
