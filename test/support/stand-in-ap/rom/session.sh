#!/bin/sh
# Runs what an SSH client asks for. A test can keep a step's answer back with /state/hold-<step>.
[ "$SSH_ORIGINAL_COMMAND" = sh ] || exec sh -c "$SSH_ORIGINAL_COMMAND"
cat >/tmp/input.$$
step=$(sed -n "s/^STEP='\(.*\)'/\1/p" /tmp/input.$$)
sh </tmp/input.$$
status=$?
echo "step $step" >>/state/calls
while [ -e "/state/hold-$step" ]; do /bin/sleep 0.05; done
exit $status
