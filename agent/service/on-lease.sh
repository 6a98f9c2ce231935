#!/bin/sh
# udhcpc's script on the test VLAN. Unlike the stock one, it configures nothing.
[ "$1" != bound ] || exec sh /etc/airledger/agent/agent.sh note-lease
