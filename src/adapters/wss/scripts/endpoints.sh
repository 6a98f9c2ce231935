#!/bin/sh
# Hands the endpoint list to the agent on an AP, in memory. The controller sets ENDPOINTS.
set -e
mkdir -p /tmp/airledger
printf '%s\n' "${ENDPOINTS:?}" >/tmp/airledger/endpoints.new
mv /tmp/airledger/endpoints.new /tmp/airledger/endpoints.json
