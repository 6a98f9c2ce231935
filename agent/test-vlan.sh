#!/bin/sh
# Joins the test VLAN as a client would, for one round. Its address is a /32 and its routes have a
# table of their own, so the AP's routes and resolver stay as they are.
TABLE=171
MADE=airledger0

# Sets DEVICE, or FAILED. Where a WLAN uses the VLAN, its device is a port of a bridge.
find_device() {
  DEVICE=$TEST_TUNNEL.$TEST_VLAN
  # The controller gives this name where that one would be too long.
  case $TEST_TUNNEL in gre6*) [ "$TEST_VLAN" -lt 10 ] || DEVICE=gre6v$TEST_VLAN ;; esac
  if [ ! -e "/sys/class/net/$TEST_TUNNEL" ]; then
    FAILED=no-gre
  elif [ -e "/sys/class/net/$DEVICE/master" ]; then
    DEVICE=$(readlink "/sys/class/net/$DEVICE/master")
    DEVICE=${DEVICE##*/}
  elif [ ! -e "/sys/class/net/$DEVICE" ]; then
    DEVICE=$MADE
    ip link add link "$TEST_TUNNEL" name $MADE type vlan id "$TEST_VLAN" &&
      ip link set $MADE address "$(client_mac)" && ip link set $MADE up || FAILED=no-vlan
  fi
  [ -z "$FAILED" ]
}

# The AP's own, made local, so that the DHCP server sees one client for ever.
client_mac() { uci -q get ucentral.config.serial | sed 's/^../02/; s/../&:/g; s/:$//'; }

# shellcheck disable=SC2034
read_lease() { read -r LEASE_FOR RENEW_AT ADDRESS PREFIX ROUTER RESOLVER LEASE_MTU <"$RUN/lease"; }

# udhcpc runs this. A lease is asked for again after 5 minutes, so that a dead server shows.
# shellcheck disable=SC2154
note_lease() {
  read_clock
  kept=$((${lease:-600} / 2))
  [ "$kept" -le 300 ] || kept=300
  router=${router%% *} dns=${dns%% *}
  leave_result lease "$interface $((NOW + kept)) $ip ${mask:-24} ${router:--} ${dns:--} ${mtu:-}"
}

get_lease() {
  read_clock
  read_lease && [ "$LEASE_FOR" = "$DEVICE" ] && [ "$NOW" -lt "$RENEW_AT" ] && return
  rm -f "$RUN/lease"
  udhcpc -f -q -n -t 3 -T 2 -O mtu -i "$DEVICE" -s "$AGENT/on-lease.sh" ${ADDRESS:+-r "$ADDRESS"} \
    -x "hostname:airledger-$(uci -q get ucentral.config.serial)"
  ADDRESS=
  read_lease
}

# Taking an address that the AP's own network uses would cut the AP off.
address_is_free() {
  ! { ip -4 addr; ip -4 route; cat /proc/net/arp /etc/hosts; } | grep -v -wF "$DEVICE" | grep -qwF "$ADDRESS"
}

join_vlan() {
  find_device || return
  FAILED=dhcp
  get_lease || return
  FAILED=address-in-use
  address_is_free || return
  FAILED=no-vlan
  leave_result joined "$ADDRESS $DEVICE" || return
  ip addr add "$ADDRESS/32" dev "$DEVICE" && ip route add default dev "$DEVICE" metric 9 table $TABLE &&
    ip rule add from "$ADDRESS" table $TABLE priority $TABLE || return
  ip route add "$(network_of "$ADDRESS" "$PREFIX")" dev "$DEVICE" table $TABLE
  [ "$ROUTER" = - ] || {
    ip route add "$ROUTER" dev "$DEVICE" table $TABLE
    ip route add default via "$ROUTER" dev "$DEVICE" table $TABLE
  }
  FAILED=
}

network_of() {
  echo "$1.$2" | {
    IFS=. read -r a b c d bits
    n=$(((a << 24 | b << 16 | c << 8 | d) >> (32 - bits) << (32 - bits)))
    echo "$((n >> 24)).$((n >> 16 & 255)).$((n >> 8 & 255)).$((n & 255))/$bits"
  }
}

# Also at start, after a round that was cut short.
leave_vlan() {
  result_of joined
  if [ -n "$RESULT" ]; then
    ip rule del priority $TABLE
    ip route flush table $TABLE
    ip addr del "${RESULT% *}/32" dev "${RESULT#* }"
  fi
  [ ! -e /sys/class/net/$MADE ] || ip link del $MADE
  rm -f "$RUN/joined"
} 2>/dev/null
