#!/bin/sh /etc/rc.common
# shellcheck shell=sh disable=SC2034
# Before discovery and the client, so that choosing a node costs no restart.
START=97
USE_PROCD=1

boot() {
  sh /etc/airledger/agent/agent.sh pick
  start
}

start_service() {
  procd_open_instance
  procd_set_param command /bin/sh /etc/airledger/agent/launch.sh
  procd_set_param respawn 3600 5 0
  procd_close_instance
}
