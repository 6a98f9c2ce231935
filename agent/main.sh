#!/bin/sh
# The loop. Whatever may take a while is a job, so that the LED follows within a second.

# Whether the time in a variable has come. If so, it is set so many seconds on.
is_due() {
  [ "$NOW" -ge $(($1)) ] && : $(($1 = NOW + $2))
}

take_news() {
  if [ -e "$WORK/settings" ]; then
    mv "$WORK/settings" "$RUN/settings" && keep_settings
    RADIUS_AT=0 SERVICE_AT=0 UPDATE_AT=0 HOSTS_AT=$((NOW + 10))
    PINGS_AT=$((NOW + $(seconds_to_next_round)))
    [ -n "$TEST_VLAN" ] || rm -f "$RUN/pings-down"
  fi
  [ ! -e "$WORK/endpoints" ] || take_endpoints
}

keep_connected() {
  if [ "$LINK" = up ]; then
    [ ! -e "$RUN/outage" ] || is_running fail_over || end_outage
    [ ! -s "$RUN/intended" ] || start_job go_to_intended
    if [ -n "$HOSTS" ] && is_due HOSTS_AT 3600; then start_job mend_hosts; fi
    if needs_update && is_due UPDATE_AT 600; then start_job update_agent; fi
  elif [ "$LINK" = down ] && ! is_running go_to_intended; then
    result_of fail-over-at
    [ "$NOW" -lt "${RESULT:-0}" ] || start_job fail_over
  fi
}

measure() {
  if is_due GATEWAY_AT 10; then start_job probe_gateway; fi
  if is_due RADIUS_AT 120; then start_job probe_radius; fi
  if is_due SERVICE_AT 10; then
    probe_service
    LEDS_OFF=$(uci -q get 'system.@system[-1].leds_off')
  fi
  if [ -n "$TEST_VLAN$UNDERLAY" ] && is_due PINGS_AT 0; then
    start_job measure_pings
    PINGS_AT=$((NOW + ($(seconds_to_next_round) + 30) % 60 + 30))
  fi
}

# On a new connection, on a change, after pings, and every 5 minutes as a sign of life.
report() {
  result_of update-error
  list_repairs
  news="$LED_STATE $LED_ABOUT $RESULT $REPAIRS"
  [ "$LINK" = up ] && [ "$CONNECTED_FOR" -ge "$WAS_CONNECTED_FOR" ] || REPORTED=
  WAS_CONNECTED_FOR=$CONNECTED_FOR
  result_of pings
  pings=${RESULT:+,\"pings\":$RESULT}
  # They are not queued: late ones would be taken for new.
  [ -z "$pings" ] || rm "$RUN/pings"
  [ "$LINK" = up ] || return
  if [ -n "$pings" ] || [ "$news" != "$REPORTED" ] || [ "$NOW" -ge "$REPORT_AT" ]; then
    send_report "$pings" && REPORTED=$news REPORT_AT=$((NOW + 300))
  fi
}

stop_jobs() {
  for job in measure_pings probe_gateway probe_radius fail_over go_to_intended mend_hosts update_agent \
    watch_vlans repair_tunnel; do
    ! is_running $job || [ "$RESULT" = $$ ] || kill "$RESULT"
    rm -f "$RUN/$job.pid"
  done
  leave_vlan
}

run() {
  VERSION=$(sha256sum <"$0" | cut -c 1-64)
  keep_settings
  find_leds
  stop_jobs
  trap 'stop_jobs; exit 0' TERM INT
  read_clock
  export VERSION LEDS_OFF GATEWAY_AT=0 HOSTS_AT=0 RADIUS_AT=0 SERVICE_AT=0 UPDATE_AT=0
  export VLANS_AT=0 TUNNEL_AT=0 REPAIRED_TUNNEL=
  export PINGS_AT=$((NOW + $(seconds_to_next_round))) CONFIRM_AT=$((NOW + 15))
  REPORTED='' REPORT_AT=0 WAS_CONNECTED_FOR=0
  until [ -e "$RUN/swapped" ]; do
    read_clock
    read_link
    take_news
    keep_connected
    make_repairs
    measure
    choose_led_state
    show_state "$LED_STATE"
    report
    if is_due CONFIRM_AT 1000000000; then confirm_update; fi
    sleep 1
  done
  rm "$RUN/swapped"
  exec sh "$AGENT/agent.sh" run
}

mkdir -p "$RUN" && chmod 700 "$WORK"
case $1 in
run) run ;;
install) install_agent ;;
remove) remove_agent ;;
pick) pick_at_random ;;
note-lease) note_lease ;;
dhcp-option) follow_in_dhcp_option ;;
dhcp-hex) followed_in_hex "$2" ;;
check) takes_us "$2" "$3" ;;
*) echo "Usage: $0 run|install|remove" >&2 && exit 2 ;;
esac
