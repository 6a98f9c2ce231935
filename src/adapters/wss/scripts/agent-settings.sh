#!/bin/sh
# Hands the agent its settings, in memory. The controller sets SETTINGS and BLINK_SECONDS.
set -e
mkdir -p /tmp/airledger
cd /tmp/airledger
read -r uptime _ </proc/uptime
echo $((${uptime%.*} + ${BLINK_SECONDS:?})) >blink-until.new
mv blink-until.new blink-until
printf '%s\n' "${SETTINGS:?}" >settings.new
mv settings.new settings
