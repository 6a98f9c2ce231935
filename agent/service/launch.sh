#!/bin/sh
# procd starts this. A `previous.sh` that is still there means that its successor did not last.
cd /etc/airledger/agent || exit
if [ -e previous.sh ]; then
  mkdir -p /tmp/airledger/agent
  echo "$(sha256sum <agent.sh | cut -c 1-64) start" >/tmp/airledger/agent/update-error
  mv previous.sh agent.sh
fi
exec sh /etc/airledger/agent/agent.sh run
