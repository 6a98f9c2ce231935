#!/bin/sh
# Shows a state on the board's LEDs. The kernel does the blinking.
LEDS=/sys/class/leds

# The status LED of a colour, or of any; never a port's or a radio's.
find_led() {
  for role in status sys power pwr; do
    for led in "$LEDS"/*"$role"*; do
      case ${led##*/} in *"$1"*) [ -e "$led" ] && echo "$led" && return ;; esac
    done
  done
}

find_leds() {
  RED=$(find_led red) GREEN=$(find_led green) BLUE=$(find_led blue) LED_BOARD=colour
  [ -z "$RED" ] || [ -z "$GREEN" ] || [ -z "$BLUE" ] || return 0
  ONLY=${GREEN:-$(find_led '')} LED_BOARD=single
  [ -n "$ONLY" ] || LED_BOARD=none
}

# Sets COLOURS, and RHYTHM: `solid`, or the milliseconds on and off. One colour has rhythm alone.
pattern_of() {
  RHYTHM=500/500 alone=
  case $1 in
  identify) COLOURS=rgb RHYTHM=100/100 ;;
  downloading) COLOURS=disco alone=50/250 ;;
  gateway-unreachable) COLOURS=r RHYTHM=250/250 ;;
  disconnected) COLOURS=b ;;
  radius-unreachable) COLOURS=rg alone=100/900 ;;
  est-unreachable) COLOURS=gb alone=900/100 ;;
  pings-failing) COLOURS=rb alone=1500/1500 ;;
  clients | gre-traffic) COLOURS=b RHYTHM=solid ;;
  gre-idle) COLOURS=rb RHYTHM=solid ;;
  ready | gre-ready) COLOURS=g RHYTHM=solid ;;
  *) COLOURS='' RHYTHM=dark ;;
  esac
  [ "$LED_BOARD" = colour ] || RHYTHM=${alone:-$RHYTHM}
}

# The kernel lists every trigger, with the chosen one in brackets.
has_trigger() {
  read -r triggers <"$1/trigger"
  case $triggers in "$2" | *"[$2]"*) return 0 ;; esac
  return 1
}

holds() { read -r value <"$1" && [ "$value" = "$2" ]; }

shows() {
  case $2 in
  dark) has_trigger "$1" none && holds "$1/brightness" 0 ;;
  solid) has_trigger "$1" none && ! holds "$1/brightness" 0 ;;
  *) has_trigger "$1" timer && holds "$1/delay_on" "${2%/*}" && holds "$1/delay_off" "${2#*/}" ;;
  esac 2>/dev/null
}

set_led() {
  echo none >"$1/trigger"
  level=0
  [ "$2" != solid ] || read -r level <"$1/max_brightness"
  echo "$level" >"$1/brightness"
  case $2 in
  */*) echo timer >"$1/trigger" && echo "${2%/*}" >"$1/delay_on" && echo "${2#*/}" >"$1/delay_off" ;;
  esac
}

# Stock services write the LEDs too, so they are checked each time. All are set together, to blink
# in step.
show_state() {
  pattern_of "$1"
  case $LED_BOARD in
  none) return ;;
  single)
    shows "$ONLY" "$RHYTHM" || set_led "$ONLY" "$RHYTHM"
    return
    ;;
  esac
  red=dark green=dark blue=dark
  case $COLOURS in *r*) red=$RHYTHM ;; esac
  case $COLOURS in *g*) green=$RHYTHM ;; esac
  case $COLOURS in *b*) blue=$RHYTHM ;; esac
  [ "$COLOURS" != disco ] || red=200/200 green=300/300 blue=500/500
  shows "$RED" "$red" && shows "$GREEN" "$green" && shows "$BLUE" "$blue" && return
  set_led "$RED" "$red"
  set_led "$GREEN" "$green"
  set_led "$BLUE" "$blue"
}
