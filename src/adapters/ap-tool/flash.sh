#!/bin/sh
# Carries the AP's identity, its controller's address, its SSH host key and the agent through a flash.

# Writes an archive of the names on standard input, and ours.
pack() {
  {
    cat
    for path in "$OWN" "$HOOK" /etc/dropbear /etc/shadow /etc/init.d/airledger-agent \
      /etc/rc.d/S97airledger-agent /etc/udhcpc.user.d/00-airledger; do
      [ ! -e "$path" ] || echo "${path#/}"
    done
  } | xargs tar czf "$1.new" -C / && mv "$1.new" "$1"
}

has_hash() { [ "$(sha256sum <"$1")" = "$SHA256  -" ]; }

stock_is_done() { [ -e /ucentral.upgrade ] || [ "$(cat "$WORK/watcher")" != $$ ]; }

# The stock commands pack their own archive, touch the marker, and flash or reset 10 seconds later.
add_to_archive() {
  within 700 stock_is_done && [ "$(cat "$WORK/watcher")" = $$ ] || return
  tar tzf "$ARCHIVE" | pack "$ARCHIVE"
  if [ -n "$SHA256" ] && ! has_hash /tmp/ucentral.upgrade; then
    # They stop the network first, so only a reboot brings the AP back.
    rm /tmp/ucentral.upgrade
    sleep 20
    reboot
  fi
}

step_prepare() {
  take_stock
  place_identity
  # A rehearsal: later, nobody would hear of a failure.
  must "Cannot pack what is kept" pack "$WORK/kept.tgz" </dev/null
  rm -f /ucentral.upgrade
  echo $$ >"$WORK/watcher"
  later add_to_archive
  echo "host=$HOST"
  echo "port=$PORT"
  if grep -qs use-local-certificates /usr/share/ucentral/cmd_upgrade.uc; then echo "tls=yes"; fi
}

step_check_image() {
  # It is in memory.
  trap 'rm -f "$WORK/image"' EXIT
  has_hash "$WORK/image" || fail "The image did not arrive whole; the AP may be short of memory"
  must "The AP refuses the image" sysupgrade -T "$WORK/image"
  trap - EXIT
}

flash_soon() {
  sleep 2
  sysupgrade -f "$WORK/kept.tgz" "$WORK/image"
  # It returns an error even when it has handed over, so only time tells that it failed.
  sleep 120
  rm "$WORK/flashing"
}

step_flash() {
  move_in
  install_hook
  must "Cannot pack what is kept" pack "$WORK/kept.tgz" </dev/null
  touch "$WORK/flashing"
  later flash_soon
}
