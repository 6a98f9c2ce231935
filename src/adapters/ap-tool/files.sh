#!/bin/sh
# Failing, waiting and backing up. It builds on agent/shared.sh.
export FLASH=/certificates HOOK=/etc/uci-defaults/zz-airledger SETTLED=/etc/airledger.settled

fail() {
  echo "$1"
  exit 1
}

# Runs a command, and fails with its own words if it does.
must() {
  what=$1
  shift
  cause=$("$@" 2>&1) && return
  # curl gives the cause first, and then advice.
  fail "$what: $(echo "$cause" | sed '/^curl: /q' | tail -n 2 | tr '\n' ' ')"
}

must_put() { must "Cannot write $2" put "$@"; }

# Runs a function after this script has answered.
later() { (trap '' HUP && "$@") </dev/null >/dev/null 2>&1 & }

# v4.1 and later.
has_est() { [ -x /usr/bin/est_client ]; }

has_flash() {
  [ -s "$FLASH/key.pem" ] || mount_certs >/dev/null 2>&1
  [ -s "$FLASH/key.pem" ]
}

# Copies files to a new folder, once. A `.before` file is the original, from an enrolment by hand.
back_up() {
  from=$1 to=$2
  shift 2
  [ ! -d "$to" ] || return 0
  mkdir -p "$to.new" && chmod 700 "$to.new" || return
  for name; do
    for file in "$from/$name" "$from/$name.before"; do
      [ ! -s "$file" ] || cp "$file" "$to.new/$name" || return
    done
  done
  mv "$to.new" "$to"
}

# Nothing of the AP's own is changed before this has run.
move_in() {
  must "Cannot back up the birth certificate" back_up "$STOCK" "$OWN/birth" \
    key.pem cert.pem cas.pem dev-id operational.pem operational.ca gateway.json
  must_put "$0" "$OWN/tool.sh"
}

is_connected() { ubus call ucentral status 2>/dev/null | grep -q '"connected"'; }

# Tries a command once a second, so many times.
within() {
  tries=$1
  shift
  until "$@"; do
    [ $((tries -= 1)) -gt 0 ] || return
    sleep 1
  done
}
