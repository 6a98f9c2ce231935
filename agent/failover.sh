#!/bin/sh
# Chooses the node. One is asked before it is dialled, so an outage of all of them writes no flash.

takes_us() { call_node -m 5 -o /dev/null "https://$1:$2/ready"; }

# Discovery erases gateway.json in a long outage, so the last one seen is remembered.
current_node() {
  host=$(gateway_field server)
  [ -z "$host" ] || leave_result node "$host $(gateway_field port)"
  result_of node
  echo "$RESULT"
}

point_at() {
  [ "$1 $2" != "$(gateway_field server) $(gateway_field port)" ] || return 0
  gateway_json "$1" "$2" >"$RUN/gateway.json"
  # Discovery by option 224 looks for the certificate under the node's name.
  put "$OWN/cert.pem" "$STOCK/$1.pem" && put "$OWN/ca.pem" "$STOCK/$1.ca" &&
    put "$RUN/gateway.json" "$STOCK/gateway.json"
}

# A client that was stopped on purpose, as for an upgrade, stays stopped.
dial() {
  read_link
  [ "$LINK" != stopped ] || return
  say "Dialling $1:$2"
  point_at "$1" "$2" && restart_client
}

# Those after the current one, and then those before it.
other_nodes() {
  echo "$1" | sort -u - "$AGENT/endpoints" >"$RUN/ring"
  cat "$RUN/ring" "$RUN/ring" | awk -v own="$1" '$0 == own { seen++; next } seen == 1'
}

# `outage` is unset at a loss, `patient` once the own node has had its chance, and `total` once
# every node has failed.
fail_over() {
  own=$(current_node)
  result_of outage
  outage=$RESULT wait=15
  # shellcheck disable=SC2086
  if [ -n "$own" ] && [ "$outage" != patient ] && takes_us $own; then
    # The client redials by itself within seconds, unless it has been backing off.
    [ "$outage" != total ] || dial $own
    outage=patient wait=25
  else
    outage=total wait=$((10 + PING_OFFSET % 10))
    other_nodes "$own" >"$RUN/others"
    while read -r host port; do
      takes_us "$host" "$port" </dev/null && dial "$host" "$port" && outage=patient wait=15 && break
    done <"$RUN/others"
  fi
  read_clock
  leave_result outage $outage
  leave_result fail-over-at $((NOW + wait))
}

# The client may have come back by itself, after discovery erased the file that it starts from.
end_outage() {
  rm -f "$RUN/outage" "$RUN/fail-over-at"
  current_node | { read -r host port && [ -n "$port" ] && point_at "$host" "$port"; }
}

go_to_intended() {
  read -r host port <"$RUN/intended"
  : >"$RUN/intended"
  [ "$host $port" = "$(current_node)" ] || dial "$host" "$port"
}

# At boot, before the client starts. An AP that somebody has pointed elsewhere is left there.
pick_at_random() {
  grep -qsxF "$(gateway_field server)" "$OWN/names" && [ -s "$AGENT/endpoints" ] || return 0
  chance=$(($(openssl rand -hex 2 | sed 's/^/0x/') % $(wc -l <"$AGENT/endpoints") + 1))
  sed -n "${chance}p" "$AGENT/endpoints" | { read -r host port && point_at "$host" "$port"; }
}

# At each DHCP renewal, discovery would drag the AP back to the node that option 224 names.
follow_in_dhcp_option() {
  named=$(cut -d : -f 1 /tmp/dhcp-option-224 2>/dev/null) own=$(current_node)
  grep -qsxF "$named" "$OWN/names" && grep -qsxF "${own% *}" "$OWN/names" || return 0
  printf %s "${own% *}:${own#* }" >/tmp/dhcp-option-224
}
