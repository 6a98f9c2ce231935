#!/bin/sh
# As much of rc.common and procd as one service that respawns needs.
script=$1 name=${1##*/}
name=${name#S[0-9][0-9]}

procd_open_instance() { :; }
procd_set_param() { [ "$1" != command ] || { shift && command=$*; }; }

procd_close_instance() {
  (
    trap 'kill $child; wait $child; exit' TERM
    while :; do
      $command &
      child=$!
      wait $child
      /bin/sleep 0.2
    done
  ) </dev/null >>"/state/$name.log" 2>&1 &
  echo $! >"/tmp/$name.pid"
}

start() { [ -e "/tmp/$name.pid" ] || start_service; }
boot() { start; }
restart() { stop && start; }
enable() { mkdir -p /etc/rc.d && ln -sf "../init.d/$name" "/etc/rc.d/S${START:?}$name"; }
enabled() { [ -h "/etc/rc.d/S$START$name" ]; }
disable() { rm -f "/etc/rc.d/S$START$name"; }

stop() {
  id=$(cat "/tmp/$name.pid") || return 0
  kill "$id"
  while grep -qs '^State:.[^Z]' "/proc/$id/status"; do /bin/sleep 0.05; done
  rm "/tmp/$name.pid"
}

# shellcheck disable=SC1090
. "$script"
"$2"
