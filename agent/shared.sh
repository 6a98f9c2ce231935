#!/bin/sh
# What the agent and the adoption program both need.
export PATH=/usr/sbin:/usr/bin:/sbin:/bin
export STOCK=/etc/ucentral OWN=/etc/airledger WORK=/tmp/airledger AGENT=/etc/airledger/agent

# Flash is written only on a change, and a power cut leaves the old file or the new one.
put() {
  cmp -s "$1" "$2" || { cp "$1" "$2.new" && chmod "${3:-644}" "$2.new" && mv "$2.new" "$2"; }
}

service() {
  [ ! -x "/etc/init.d/$1" ] || "/etc/init.d/$1" "$2" </dev/null >/dev/null 2>&1
}

# Takes a member's name, and perhaps another file.
gateway_field() {
  tr -d '\n' 2>/dev/null <"${2:-$STOCK/gateway.json}" |
    sed -nE "s/.*\"$1\"[[:space:]]*:[[:space:]]*\"?([A-Za-z0-9_./-]+).*/\\1/p"
}

gateway_json() { echo "{\"server\":\"$1\",\"port\":$2,\"valid\":true,\"hostname_validate\":1}"; }

# With this marker the client does not apply its configuration again, so Wi-Fi is left alone.
restart_client() {
  touch /tmp/ucentral.restart
  service ucentral restart
}

# Calls a node as this AP. Takes curl's options and the URL.
call_node() {
  curl -fsS --connect-timeout 3 --cacert "$OWN/ca.pem" --cert "$OWN/cert.pem" --key "$OWN/key.pem" "$@"
}

# Takes the host, the port, the version, which is the program's SHA-256, and where to put it.
download_agent() {
  call_node -m 30 -o "$4" "https://$1:$2/agent/$3.sh" || return
  [ "$(sha256sum <"$4")" = "$3  -" ] || { echo "Its SHA-256 is wrong" && return 1; }
  sh -n "$4"
}
