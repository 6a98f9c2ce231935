#!/bin/sh
# The stock client's connection, and the reports that ride on it.

# Sets LINK to up, down, or stopped, as during an upgrade. CONNECTED_FOR is in seconds.
read_link() {
  CONNECTED_FOR=0
  status=$(ubus -t 2 call ucentral status 2>/dev/null)
  case $status in
  *'"connected": '*)
    LINK=up CONNECTED_FOR=${status#*\"connected\": }
    CONNECTED_FOR=${CONNECTED_FOR%%[!0-9]*}
    ;;
  *'"disconnected"'*) LINK=down ;;
  *) LINK=stopped ;;
  esac
  export LINK CONNECTED_FOR
}

# Only for words, names and addresses that the agent or the controller has made.
json_text() { if [ -n "$1" ]; then echo "\"$1\""; else echo null; fi; }

status_members() {
  result_of update-error
  echo "\"version\":\"$VERSION\",\"updateError\":$(json_text "${RESULT#* }"),\"repairs\":[$REPAIRS],"
  echo "\"led\":{\"state\":\"$LED_STATE\",\"about\":$(json_text "$LED_ABOUT"),\"board\":\"$LED_BOARD\"}"
}

# Takes further members of the report.
send_report() {
  ubus -t 2 call ucentral send "{\"method\":\"airledger.agent\",\"params\":{$(status_members)$1}}"
}
