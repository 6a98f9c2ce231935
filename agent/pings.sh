#!/bin/sh
# One round of pings. The agent reports each reply's time; the controller works out the rest.
ECHOES=5

# Takes the address and ping's options. Prints whether a packet of FULL_SIZE bytes comes back.
# The AP would fragment one that is too large for its device, where a client's would be dropped.
try_full_size() {
  to=$1 answered=false
  shift
  if [ "$FULL_SIZE" -le "$DEVICE_MTU" ]; then
    for _ in 1 2 3; do
      ping -c 1 -W 1 -s $((FULL_SIZE - 28)) "$@" "$to" >/dev/null 2>&1 && answered=true && break
    done
  fi
  echo "{\"bytes\":$FULL_SIZE,\"answered\":$answered}"
}

# Takes the address, and ping's options. Prints the members of a result.
ping_members() {
  to=$1
  shift
  times=$(ping -c $ECHOES -W 2 "$@" "$to" | sed -n '/DUP!/d; s/.* time=\([0-9.]*\) ms.*/\1/p' | xargs)
  full=null
  [ -z "$times" ] || full=$(try_full_size "$to" "$@")
  echo "\"address\":\"$to\",\"sent\":$ECHOES,\"rtts\":[$(echo "$times" | tr ' ' ,)],\"fullSize\":$full"
}

# Asks the lease's resolver, through the tunnel. An answer is kept for 5 minutes.
resolve() {
  case $1 in *[!0-9.]*) ;; *) echo "$1" && return ;; esac
  name=dns-$(echo "$1" | sha256sum | cut -c 1-16)
  result_of "$name"
  if [ -z "$RESULT" ] || [ "$NOW" -ge "${RESULT% *}" ]; then
    [ "$RESOLVER" != - ] || return
    answer=$(dig -b "$ADDRESS" "@$RESOLVER" +short +time=2 +tries=2 -t A -q "$1" | grep -m 1 -xE '[0-9.]+') ||
      return
    RESULT="$((NOW + 300)) $answer"
    leave_result "$name" "$RESULT"
  fi
  echo "${RESULT#* }"
}

ping_target() {
  case $1 in
  *:*) outcome='"failed":"no-ipv6"' ;;
  *) if to=$(resolve "$1"); then outcome=$(ping_members "$to" -I "$ADDRESS"); else outcome='"failed":"dns"'; fi ;;
  esac
  echo "{\"target\":\"$1\",$outcome}"
}

# Prints the client's part of the report.
ping_as_client() {
  FAILED='' ADDRESS='' ROUTER=- results='' at_gateway=null
  if join_vlan >/dev/null 2>&1; then
    read -r DEVICE_MTU <"/sys/class/net/$DEVICE/mtu"
    FULL_SIZE=$TEST_MTU
    if [ "${LEASE_MTU:-0}" -ge 576 ] && [ "$LEASE_MTU" -lt "$FULL_SIZE" ]; then FULL_SIZE=$LEASE_MTU; fi
    # This also keeps ARP out of the first echo's time.
    if [ "$ROUTER" != - ] && ping -c 1 -W 1 -I "$ADDRESS" "$ROUTER" >/dev/null 2>&1; then
      at_gateway=$(try_full_size "$ROUTER" -I "$ADDRESS")
    fi
    number=10
    for target in $TARGETS; do
      number=$((number + 1))
      ping_target "$target" >"$RUN/target-$number" &
    done
    wait
    results=$(cat "$RUN"/target-* | tr '\n' ,)
    rm -f "$RUN"/target-*
  fi
  leave_vlan
  case $results in
  *'"rtts":['[0-9]*) rm -f "$RUN/pings-down" ;;
  *)
    leave_result pings-down "${FAILED:-targets}"
    # It may be the lease that has gone bad.
    sed -i 's/ [0-9]* / 0 /' "$RUN/lease" 2>/dev/null
    ;;
  esac
  echo "{\"vlan\":$TEST_VLAN,\"failed\":$(json_text "$FAILED"),\"address\":$(json_text "$ADDRESS"),"
  echo "\"gateway\":$(json_text "${ROUTER#-}"),\"gatewayFullSize\":$at_gateway,\"targets\":[${results%,}]}"
}

ping_underlay() {
  gateway=$(default_gateway)
  [ -n "$gateway" ] || { echo '{"failed":"no-gateway"}' && return; }
  uplink=$(ip -4 route get "$gateway" | sed -n 's/.* dev \([^ ]*\).*/\1/p')
  read -r DEVICE_MTU <"/sys/class/net/$uplink/mtu" || DEVICE_MTU=1500
  FULL_SIZE=$DEVICE_MTU
  echo "{$(ping_members "$gateway")}"
}

# The main loop sends what this leaves.
measure_pings() {
  if [ -n "$UNDERLAY" ]; then ping_underlay; else echo null; fi >"$RUN/underlay" &
  if [ -n "$TEST_VLAN" ]; then client=$(ping_as_client) && touch "$RUN/pinged"; else client=null; fi
  wait
  leave_result pings "$(echo "{\"client\":$client,\"underlay\":$(cat "$RUN/underlay")}" | tr -d '\n')"
}

# Each AP has its own second of the minute.
seconds_to_next_round() { echo $(((PING_OFFSET - $(date +%s) % 60 + 60) % 60)); }
