#!/bin/sh
# Two faults of the stock firmware that cost clients their service, and that no configuration avoids.
GRE=gre4t-gre

# Takes a repair's name and its command, and keeps whether it worked for the next report.
attempt() {
  repair=$1
  shift
  if "$@"; then rm -f "$RUN/cannot-$repair"; else leave_result "cannot-$repair" yes; fi
}

# Sets REPAIRS to the members of a JSON array.
list_repairs() {
  REPAIRS=
  for repair in vlans fragments; do
    [ -e "$RUN/cannot-$repair" ] || REPAIRS="${REPAIRS:+$REPAIRS,}\"$repair\""
  done
}

# Takes a WAN port and the bridge's VLAN table. Prints each other port whose VLAN that one lacks.
stranded_ports() {
  echo "$2" | awk -v wan="$1" '
    /^[^ \t]/ { port = $1; sub(/^[^ \t]+/, "") }
    port == wan { carried[$1] = 1 }
    port != wan && /PVID/ { vlans[port] = $1 }
    END { for (port in vlans) if (!(vlans[port] in carried)) print port, vlans[port] }'
}

# Takes a port, its VLAN and a WAN port. A key's VLAN is in the port's name, and a WLAN's in UCI.
# Others must not be let out: a port is in VLAN 1 for a moment when it joins the bridge.
is_meant() {
  [ -e "/sys/class/net/up/brif/$1" ] || return
  case $1 in *-v"$2") return ;; esac
  uci -q show network | grep -A 1 "bridge-vlan.*\.vlan='$2'$" | grep -qF "'$3:t'"
}

# Deleting the last WLAN of a VLAN takes it from the ports of keyed clients too.
restore_keyed_ports() {
  for port; do
    [ -e "$port" ] || continue
    port=${port##*/}
    echo "$table" | grep -q "^${port}[[:space:]].*PVID" && continue
    bridge vlan add dev "$port" vid "${port##*-v}" pvid untagged && say "Put $port back in its VLAN"
  done
}

# When the last client leaves a VLAN that a key or RADIUS gave it, the firmware takes that VLAN off
# the WAN port, even if a WLAN is still in it.
restore_vlans() {
  # Listed first, since a port that joins later is not in the table either.
  set -- /sys/class/net/up/brif/*-v[0-9]*
  table=$(bridge vlan show) || return
  restore_keyed_ports "$@"
  for wan in $WAN_PORTS; do
    [ -e "/sys/class/net/up/brif/$wan" ] || continue
    stranded_ports "$wan" "$table" | while read -r port vlan; do
      ! is_meant "$port" "$vlan" "$wan" || echo "$vlan"
    done | sort -u | while read -r vlan; do
      bridge vlan add dev "$wan" vid "$vlan" || exit
      say "Put VLAN $vlan back on $wan"
    done || return
  done
}

# Looks at each change of a bridge port, and every 10 seconds in case it has missed one.
# shellcheck disable=SC3045
watch_vlans() {
  WAN_PORTS=$(uci -q get event.config.wan_port) || WAN_PORTS=eth0
  rm -f "$RUN/links" && mkfifo "$RUN/links" || return
  bridge monitor link >"$RUN/links" &
  monitor=$!
  trap 'kill $monitor; exit' TERM
  while attempt vlans restore_vlans && kill -0 $monitor; do
    read -r -t 10 _ || continue
    while read -r -t 0 _ && read -r _; do :; done
  done <"$RUN/links"
  kill $monitor
}

# Untagged GRE copies "don't fragment" from a client's packet, and then drops it for its size.
# netifd has no setting against that. Changing a tunnel takes its addresses again.
fragment_always() {
  peer=$(uci -q get network.gre.peeraddr) &&
    source=$(ip -4 route get "$peer" | sed -n 's/.* src \([0-9.]*\).*/\1/p') &&
    LOCAL=$source REMOTE=$peer DEVICE=$GRE ucode -e '
      let rtnl = require("rtnl"), dev = getenv("DEVICE");
      let linkinfo = { type: "gretap", local: getenv("LOCAL"), remote: getenv("REMOTE"), pmtudisc: false, ignore_df: true };
      rtnl.request(rtnl.const.RTM_NEWLINK, 0, { dev, linkinfo });
      exit(rtnl.request(rtnl.const.RTM_GETLINK, 0, { dev })?.linkinfo?.ignore_df ? 0 : 1);'
}

repair_tunnel() { attempt fragments fragment_always; }

make_repairs() {
  if [ -e /sys/class/net/up/brif ] && is_due VLANS_AT 30; then start_job watch_vlans; fi
  # The tunnel is a port of a bridge only if a WLAN uses it untagged. netifd makes it anew at times.
  if [ -e /sys/class/net/$GRE/master ] && read -r index </sys/class/net/$GRE/ifindex; then
    if [ "$index" != "$REPAIRED_TUNNEL" ] || { [ -e "$RUN/cannot-fragments" ] && is_due TUNNEL_AT 30; }; then
      is_running repair_tunnel || { REPAIRED_TUNNEL=$index && start_job repair_tunnel; }
    fi
  else
    REPAIRED_TUNNEL=
  fi
}
