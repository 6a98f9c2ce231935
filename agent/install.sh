#!/bin/sh
# Makes the agent a service, and takes it away. `service_file` prints a file of agent/service.
SERVICE_PATH=/etc/init.d/airledger-agent
DHCP_HOOK=/etc/udhcpc.user.d/00-airledger

install_file() {
  service_file "$1" >"$RUN/file" && mkdir -p "${2%/*}" && put "$RUN/file" "$2" 755
}

install_service() {
  install_file launch.sh "$AGENT/launch.sh" && install_file on-lease.sh "$AGENT/on-lease.sh" &&
    install_file on-own-lease.sh $DHCP_HOOK && install_file init.sh $SERVICE_PATH &&
    follow_on_old_release &&
    { service airledger-agent enabled || service airledger-agent enable; }
}

install_agent() {
  mkdir -p "$AGENT" && rm -f "$AGENT/previous.sh" "$RUN/update-error" && put "$0" "$AGENT/agent.sh" &&
    install_service && service airledger-agent restart
}

remove_agent() {
  service airledger-agent stop
  service airledger-agent disable
  leave_vlan
  keep_as_fallback
  stop_following
  rm -rf "$AGENT" "$RUN" "$WORK/blink-until" "$WORK/endpoints.json" $SERVICE_PATH $DHCP_HOOK
  service led turnon
  return 0
}
