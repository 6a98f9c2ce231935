#!/bin/sh
# Which state the LED shows. It is decided here, since it matters most with the controller away.

# Whether a file in $WORK holds a time that is still to come.
is_before() {
  [ -e "$WORK/$1" ] && read -r deadline <"$WORK/$1" && [ "$NOW" -lt "$deadline" ]
}

fault() {
  result_of "$1"
  LED_ABOUT=$RESULT
  [ -n "$RESULT" ]
}

# The first that holds wins.
choose_led_state() {
  LED_ABOUT=
  if is_before blink-until; then LED_STATE=identify
  elif is_running update_agent; then LED_STATE=downloading
  elif fault gateway-down; then LED_STATE=gateway-unreachable
  elif [ "$LINK" != up ]; then LED_STATE=disconnected
  elif fault radius-down; then LED_STATE=radius-unreachable
  elif is_before est-failed-until; then LED_STATE=est-unreachable
  elif [ -n "$TEST_VLAN" ] && fault pings-down; then LED_STATE=pings-failing
  elif [ "$LEDS_OFF" = 1 ]; then LED_STATE=off
  else LED_STATE=$SERVICE
  fi
  export LED_STATE LED_ABOUT
}
