#!/bin/sh
# Runs on a stock AP and points its client at another node. `transfer` would reboot the AP and drop
# its configuration. The controller sets HOST, PORT and AUTHORITY.
: "${HOST:?}" "${PORT:?}" "${AUTHORITY:?}"
gateway=/etc/ucentral/gateway.json
work=/tmp/airledger-move

fail() {
  echo "$1"
  exit 1
}

# The client knows only one server, so a wrong one would strand the AP.
mkdir -p "$work"
echo "$AUTHORITY" >"$work/ca.pem"
cause=$(curl -fsS -m 10 --cacert "$work/ca.pem" -o /dev/null "https://$HOST:$PORT/ca.pem" 2>&1) ||
  fail "The AP cannot reach $HOST:$PORT: $cause"

# Discovery erases the file after 120 seconds without a connection, even if one then comes.
grep -q '"server"' "$gateway" || cp /etc/ucentral/gateway.flash "$gateway" 2>/dev/null

# Only the two members change: the others name the AP's certificate files.
space='[[:space:]]*'
tr -d '\n' <"$gateway" | sed -E \
  -e "s/,$space\"port\"$space:$space\"?[0-9]+\"?//" \
  -e "s/\"port\"$space:$space\"?[0-9]+\"?$space,//" \
  -e "s/\"server\"$space:$space\"[^\"]*\"/\"server\":\"$HOST\",\"port\":$PORT/" >"$work/new.json"
grep -qF "\"server\":\"$HOST\"" "$work/new.json" || fail "$gateway names no server"
cp "$gateway" "$work/old.json"

use() {
  for file in "$gateway" /etc/ucentral/gateway.flash /etc/airledger/gateway.json; do
    [ ! -e "$file" ] || { cp "$1" "$file.new" && mv "$file.new" "$file"; } || return
  done
}

# With this marker the client does not apply its configuration again.
restart() { touch /tmp/ucentral.restart && /etc/init.d/ucentral restart; }

restart_or_go_back() {
  # The reply leaves first.
  sleep 2
  restart
  for _ in $(seq 30); do
    sleep 2
    if ubus call ucentral status | grep -q '"connected"'; then return; fi
  done
  use "$work/old.json"
  restart
}

use "$work/new.json" || fail "Cannot write $gateway"
restart_or_go_back </dev/null >/dev/null 2>&1 &
