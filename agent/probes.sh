#!/bin/sh
# What the LED is decided on.

default_gateway() { ip -4 route | sed -n 's/^default via \([0-9.]*\) .*/\1/p' | head -n 1; }

# A gateway may ignore pings, but not ARP. One miss is no outage.
probe_gateway() {
  gateway=$(default_gateway)
  result_of gateway-missed
  if [ -n "$gateway" ] && {
    ping -c 1 -W 1 "$gateway" || grep -qE "^$gateway +0x[0-9a-f]+ +0x[26] " /proc/net/arp
  }; then
    rm -f "$RUN/gateway-missed" "$RUN/gateway-down"
  else
    [ -z "$RESULT" ] || leave_result gateway-down "${gateway:-none}"
    leave_result gateway-missed yes
  fi
}

# A server keeps quiet to anything but a real login, so only an ICMP error shows that it is down.
# Many ignore pings too: silence counts only from one that has answered before.
radius_answers() {
  host=${1%/*} port=${1#*/}
  ! dig +time=4 +tries=1 -p "$port" "@$host" . 2>&1 | grep -qE 'refused|unreachable' || return
  answered=$AGENT/answered-$host
  if ping -c 2 -W 1 "$host"; then [ -e "$answered" ] || touch "$answered"; else [ ! -e "$answered" ]; fi
}

# Takes a WLAN's servers, with commas. One of them is enough.
any_radius_answers() {
  radius_answers "${1%%,*}" || case $1 in *,*) radius_answers "${1#*,}" ;; *) false ;; esac
}

# RADIUS has a word for each WLAN. The second try outlasts a restart of the AP's own network.
probe_radius() {
  for servers in $RADIUS; do
    any_radius_answers "$servers" && continue
    sleep 20 && any_radius_answers "$servers" && continue
    leave_result radius-down "$servers"
    return
  done
  rm -f "$RUN/radius-down"
}

has_clients() {
  for network in $(ubus -t 2 list 'hostapd.*' 2>/dev/null); do
    ubus -t 2 call "$network" get_clients | grep -qE '"assoc": *true' && return
  done
  return 1
}

# What the AP sends is its clients' doing; what it receives is mostly broadcasts.
tunnel_is_busy() {
  before=${TUNNEL_BYTES:-} TUNNEL_BYTES=0
  for tunnel in $TUNNELS; do
    counter=/sys/class/net/$tunnel/statistics/tx_bytes
    [ ! -e "$counter" ] || { read -r bytes <"$counter" && TUNNEL_BYTES=$((TUNNEL_BYTES + bytes)); }
  done
  # The agent's own pings are not counted.
  if [ -e "$RUN/pinged" ] || is_running measure_pings; then
    rm -f "$RUN/pinged"
    [ "$SERVICE" = gre-traffic ]
  else
    [ $((TUNNEL_BYTES - ${before:-$TUNNEL_BYTES})) -gt 1000 ]
  fi
}

# Sets SERVICE to the solid state that holds while nothing is wrong.
probe_service() {
  if [ -z "$TUNNELS" ]; then
    if has_clients; then SERVICE=clients; else SERVICE=ready; fi
    return
  fi
  if tunnel_is_busy; then SERVICE=gre-traffic; else SERVICE=gre-idle; fi
  has_clients || SERVICE=gre-ready
}
