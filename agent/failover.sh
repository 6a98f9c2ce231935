#!/bin/sh
# Chooses the node. One is asked before it is dialled, so an outage of all of them writes no flash.

takes_us() { call_node -m 5 -o /dev/null "https://$1:$2/ready"; }

node_in() { echo "$(gateway_field server "$1") $(gateway_field port "$1")"; }

# Discovery and upgrades fall back on these copies. They change only once their node is gone.
keep_as_fallback() {
  grep -qsxF "$(node_in "$STOCK/gateway.json")" "$AGENT/endpoints" || return 0
  put "$STOCK/gateway.json" "$OWN/gateway.json" && put "$STOCK/gateway.json" "$STOCK/gateway.flash"
}

# Discovery erases gateway.json in a long outage, so the last one seen is remembered.
current_node() {
  host=$(gateway_field server)
  [ -z "$host" ] || leave_result node "$host $(gateway_field port)"
  result_of node
  echo "$RESULT"
}

point_at() {
  [ "$1 $2" != "$(node_in "$STOCK/gateway.json")" ] || return 0
  gateway_json "$1" "$2" >"$RUN/gateway.json"
  # Discovery by option 224 looks for the certificate under the node's name.
  put "$OWN/cert.pem" "$STOCK/$1.pem" && put "$OWN/ca.pem" "$STOCK/$1.ca" &&
    put "$RUN/gateway.json" "$STOCK/gateway.json"
}

# A restart would cut the renderer short, and the next client would not run it again.
is_applying() { grep -qs 'ucentral/ucentral\.uc' /proc/[0-9]*/cmdline; }

# Takes the host, the port, and how the link must still be. So a client that has come back is left
# alone, and so is one that was stopped on purpose.
dial() {
  read_link
  [ "$LINK" = "$3" ] && ! is_applying || return
  say "Dialling $1:$2"
  point_at "$1" "$2" || return
  # Just after a boot the client has yet to render, and then the next one must.
  if [ -e /tmp/ucentral.uci ]; then restart_client; else service ucentral restart; fi
}

# Each dial writes flash. Where nodes answer and the client still does not connect, the wait after
# one doubles from the fourth on, to 16 minutes.
dial_in_outage() {
  dial "$1" "$2" down || return
  result_of dials
  dials=$((${RESULT:-0} + 1))
  leave_result dials $dials
  outage=patient wait=$((15 << (dials < 4 ? 0 : dials < 9 ? dials - 3 : 6)))
}

# Those after the current one, and then those before it.
other_nodes() {
  echo "$1" | sort -u - "$AGENT/endpoints" >"$RUN/ring"
  cat "$RUN/ring" "$RUN/ring" | awk -v own="$1" '$0 == own { seen++; next } seen == 1'
}

# `outage` is unset at a loss, `patient` once the own node has had its chance, and `total` once
# every node has failed.
fail_over() {
  ! is_applying || return
  own=$(current_node)
  result_of outage
  outage=$RESULT wait=15
  # shellcheck disable=SC2086
  if [ -n "$own" ] && [ "$outage" != patient ] && takes_us $own; then
    # The client redials by itself within seconds, unless it has been backing off.
    if [ "$outage" != total ] || ! dial_in_outage $own; then outage=patient wait=25; fi
  else
    outage=total wait=$((10 + PING_OFFSET % 10))
    other_nodes "$own" >"$RUN/others"
    while read -r host port; do
      takes_us "$host" "$port" </dev/null && dial_in_outage "$host" "$port" && break
    done <"$RUN/others"
  fi
  read_clock
  leave_result outage "$outage"
  leave_result fail-over-at $((NOW + wait))
}

# The client may have come back by itself, after discovery erased the file that it starts from.
end_outage() {
  rm -f "$RUN/outage" "$RUN/fail-over-at" "$RUN/dials"
  current_node | { read -r host port && [ -n "$port" ] && point_at "$host" "$port"; }
}

go_to_intended() {
  ! is_applying || return
  read -r host port <"$RUN/intended"
  : >"$RUN/intended"
  [ "$host $port" = "$(current_node)" ] || dial "$host" "$port" up
}

# At boot, before the client starts. An AP that somebody has pointed elsewhere is left there.
pick_at_random() {
  is_ours "$(gateway_field server)" && [ -s "$AGENT/endpoints" ] || return 0
  chance=$(($(openssl rand -hex 2 | sed 's/^/0x/') % $(wc -l <"$AGENT/endpoints") + 1))
  sed -n "${chance}p" "$AGENT/endpoints" | { read -r host port && point_at "$host" "$port"; }
}
