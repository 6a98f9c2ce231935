#!/bin/sh
# What an AP says about itself, and its clock and names.

step_identify() {
  [ -x /etc/init.d/ucentral ] || fail "It is not an OpenWiFi access point"
  echo "serial=$(uci -q get ucentral.config.serial)"
  echo "board=$(cat /tmp/sysinfo/board_name 2>/dev/null)"
  echo "firmware=$(sed -n "s/^DISTRIB_TIP='\(.*\)'/\1/p" /etc/openwrt_release)"
  [ ! -e "$WORK/flashing" ] || echo "flashing=yes"
}

stop_blinking() { sleep 300 && service led restart; }

step_blink() {
  service led blink
  later stop_blinking
}

# Each configuration is rendered over config-shadow, so the servers go there too.
use_ntp_servers() {
  for folder in /etc/config /etc/config-shadow; do
    [ -e "$folder/system" ] || continue
    uci -c "$folder" set system.ntp=timeserver || return
    uci -q -c "$folder" delete system.ntp.server
    while read -r server; do
      uci -c "$folder" add_list "system.ntp.server=$server" || return
    done <"$OWN/ntp"
    uci -c "$folder" commit system || return
  done
}

clock_is_right() {
  offset=$(($(date +%s) - NOW))
  [ "${offset#-}" -le 300 ]
}

step_ntp() {
  move_in
  printf '%s\n' "$NTP" >"$OWN/ntp"
  must "Cannot set the NTP servers" use_ntp_servers
  service sysntpd restart
  within 45 clock_is_right ||
    fail "The AP's clock still says $(date -u '+%Y-%m-%d %H:%M') UTC; it gets no time from $(xargs <"$OWN/ntp")"
}

# The first line for a name wins.
use_hosts() {
  {
    sed -n '/./s/$/ # airledger/p' "$OWN/hosts"
    grep -v ' # airledger$' /etc/hosts
  } >"$WORK/hosts"
  must_put "$WORK/hosts" /etc/hosts
}

step_hosts() {
  move_in
  printf '%s\n' "$HOSTS" >"$OWN/hosts"
  use_hosts
}
