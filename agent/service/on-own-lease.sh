#!/bin/sh
# Runs at each lease of the AP's own, before discovery reads option 224.
sh /etc/airledger/agent/agent.sh dhcp-option
