#!/bin/sh
# OpenWrt's own programs, by the name that this file is called under.
name=${0##*/}
case $name in sleep | date | ubus | uci) ;; *) echo "$name $*" >>/state/calls ;; esac

# Each setting is a line in its package's file.
uci() {
  folder=/etc/config
  while [ "${1#-}" != "$1" ]; do
    if [ "$1" = -c ]; then folder=$2 && shift; fi
    shift
  done
  key=${2%%=*} file=$folder/${2%%.*}
  case $1 in
  show) cat "$file" ;;
  get) grep -F "$key=" "$file" | cut -d = -f 2- ;;
  set | delete) sed -i "/^$key=/d" "$file" ;;
  esac
  case $1 in set | add_list) echo "$2" >>"$file" ;; esac
}

# A network's clients are a file of /state, and what is sent is a file for the client to pass on.
ubus() {
  [ "$1" != -t ] || shift 2
  case "$1 $2 $3" in
  "list "*) [ ! -e /state/clients ] || echo hostapd.wlan0 ;;
  *get_clients) cat /state/clients ;;
  *status)
    [ -e /tmp/client.pid ] || return
    since=$(cat /tmp/connected 2>/dev/null) || { echo '{ "disconnected": 1 }' && return; }
    printf '{\n\t"connected": %s,\n\t"latest": 1\n}\n' $(($(/bin/date +%s) - ${since:-0}))
    ;;
  *send) [ -e /tmp/connected ] && echo "$4" >/tmp/line && mv /tmp/line "/tmp/send-$$" ;;
  esac
}

# It returns once the client has connected or given up, since the stand-in's seconds are short.
ucentral() {
  case $1 in stop | restart) kill "$(cat /tmp/client.pid)"; rm /tmp/client.pid ;; esac 2>/dev/null
  case $1 in start | restart) ;; *) return 0 ;; esac
  rm -f /tmp/connected /tmp/tried
  grep -qs server /etc/ucentral/gateway.json || return 0
  [ ! -e /state/hold-online ] || { touch /tmp/client.pid && return; }
  DENO_DIR=/tmp/deno /deno run -A /repo/test/support/stand-in-ap/client.mjs </dev/null >>/state/client.log 2>&1 &
  echo $! >/tmp/client.pid
  until [ -e /tmp/tried ] || ! kill -0 $!; do /bin/sleep 0.05; done
}

sysupgrade() {
  if [ "$1" = -T ]; then grep -qa DISTRIB_TIP "$2" || { echo "Invalid image type." && exit 1; }; return; fi
  release=$(grep -a -m 1 '^DISTRIB_TIP' "$3") || exit 1
  echo "$release" >/state/next-release
  cp "$2" /state/kept.tgz
  echo >/tmp/halt
}

# This kernel's bridges have no VLANs. The table is a file, and a line in another is a port's event.
bridge() {
  case "$1 $2" in
  "vlan show") cat /state/vlans ;;
  "vlan add") echo "$4 $6 ${7:+PVID}" >>/state/vlans && echo changed >>/state/link-events ;;
  "monitor link") exec tail -f /state/link-events ;;
  esac
}

case $name in
bridge) bridge "$@" ;;
ucode) echo "fragment $DEVICE $LOCAL $REMOTE" >>/state/calls && [ ! -e /state/no-rtnl ] ;;
uci) uci "$@" ;;
ucentral) ucentral "$@" ;;
sysupgrade) sysupgrade "$@" ;;
ubus) ubus "$@" ;;
sleep) exec /bin/usleep $(($1 * 100000)) ;;
date) exec /bin/date -d "@$(($(/bin/date +%s) + $(cat /state/clock-error)))" "$@" ;;
sysntpd) if grep -qxF "system.ntp.server=$(cat /state/ntp-server)" /etc/config/system; then echo 0 >/state/clock-error; fi ;;
jffs2reset)
  if rm /state/cut-power 2>/dev/null; then echo >/tmp/halt && exit; fi
  case $* in *-k*) cp /sysupgrade.tgz /state/kept.tgz ;; esac
  cp /etc/openwrt_release /state/next-release
  echo >/tmp/halt
  ;;
reboot) echo >/tmp/halt ;;
esac
