#!/bin/sh
# Takes an AP from another controller, which runs this for us and keeps the AP if it fails.

# Nothing that outlasts a reset is changed until the AP has connected here.
switch_or_go_back() {
  sleep 2
  service cloud_discover stop
  if (point_client) && restart_client && within 60 is_connected; then
    (settle_in)
  else
    rm -f "$STOCK"/*.pem "$STOCK"/*.ca "$STOCK"/gateway.* "$OWN/gateway.json"
    cp -p "$WORK"/before/* "$STOCK/"
    restart_client
    within 30 is_connected
  fi
  service cloud_discover start
}

step_take_over() {
  step_hosts
  step_trust
  step_enrol
  rm -rf "$WORK/before" && mkdir "$WORK/before"
  for file in "$STOCK"/*.pem "$STOCK"/*.ca "$STOCK"/gateway.*; do
    [ ! -e "$file" ] || must "Cannot keep a copy of $file" cp -p "$file" "$WORK/before/"
  done
  later switch_or_go_back
}
