#!/bin/sh
# Time, and the jobs that run beside the main loop.
export RUN=/tmp/airledger/agent

# Sets NOW, in seconds since boot: the wall clock jumps when NTP sets it.
read_clock() {
  read -r NOW _ </proc/uptime
  NOW=${NOW%.*}
}

# Sets RESULT to what a job last left under this name.
result_of() {
  RESULT=
  [ ! -e "$RUN/$1" ] || read -r RESULT <"$RUN/$1"
}

leave_result() { echo "$2" >"$RUN/$1.new" && mv "$RUN/$1.new" "$RUN/$1"; }

is_running() {
  result_of "$1.pid"
  [ -n "$RESULT" ] && kill -0 "$RESULT" 2>/dev/null
}

# Runs a function in the background, unless it is running still. Our own id holds its place.
start_job() {
  is_running "$1" && return
  echo $$ >"$RUN/$1.pid"
  (
    read -r id _ </proc/self/stat && leave_result "$1.pid" "$id" && "$1"
    rm -f "$RUN/$1.pid"
  ) </dev/null >/dev/null 2>&1 &
}

say() { logger -t airledger-agent "$1"; }
