#!/bin/sh
# Replaces the agent. Until the new one has proved itself, `previous.sh` is there to go back to.

update_agent() {
  node=$(current_node)
  if ! download_agent "${node% *}" "${node#* }" "$WANTED_VERSION" "$RUN/next.sh"; then
    leave_result update-error "$WANTED_VERSION download"
  elif put "$AGENT/agent.sh" "$AGENT/previous.sh" && put "$RUN/next.sh" "$AGENT/agent.sh"; then
    rm -f "$RUN/update-error"
    touch "$RUN/swapped"
  else
    rm -f "$AGENT/previous.sh" "$AGENT"/*.new
    leave_result update-error "$WANTED_VERSION flash"
  fi
  rm -f "$RUN/next.sh"
}

# One that did not start is not tried again before a reboot, which spares the flash.
needs_update() {
  result_of update-error
  [ "${WANTED_VERSION:-$VERSION}" != "$VERSION" ] && [ "$RESULT" != "$WANTED_VERSION start" ] &&
    [ ! -e "$AGENT/previous.sh" ]
}

confirm_update() {
  [ ! -e "$AGENT/previous.sh" ] || { install_service && rm "$AGENT/previous.sh"; }
}
