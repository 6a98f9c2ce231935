#!/bin/sh
# Puts what is in $OWN where the running release looks for it, and takes it away again.

# Option 224 may send the AP to any node, and v4.2 then wants the files under that node's name.
learn_names() {
  in_use=$(gateway_field cert)
  in_use=${in_use##*/}
  # shellcheck disable=SC2086
  printf '%s\n' operational "$(gateway_field server)" "${in_use%.pem}" $NAMES |
    cat - "$OWN/names" 2>/dev/null | grep -vxE '(cert|key|cas|insta|openlan)?' | sort -u >"$WORK/names"
  must_put "$WORK/names" "$OWN/names"
}

place_identity() {
  learn_names
  # Other services read the key too.
  must_put "$OWN/key.pem" "$STOCK/key.pem" 640
  chown root:network "$STOCK/key.pem" 2>/dev/null
  # Old releases get these too, for the day of their upgrade.
  while read -r name; do
    must_put "$OWN/cert.pem" "$STOCK/$name.pem"
    must_put "$OWN/ca.pem" "$STOCK/$name.ca"
  done <"$OWN/names"
  if ! has_est; then
    must_put "$OWN/cert.pem" "$STOCK/cert.pem"
    must_put "$OWN/ca.pem" "$STOCK/cas.pem"
  elif cmp -s "$OWN/cert.pem" "$STOCK/cert.pem"; then
    # It has come from an old release. Here this name is the birth certificate's.
    birth=$OWN/birth/cert.pem
    if has_flash; then birth=$FLASH/cert.pem; fi
    [ ! -s "$birth" ] || must_put "$birth" "$STOCK/cert.pem"
  fi
}

# The copy that a factory reset restores. Some boards' is read-only, which is no failure.
keep_in_flash() {
  has_flash && cmp -s "$FLASH/key.pem" "$OWN/key.pem" || return 0
  back_up "$FLASH" "$FLASH/before-airledger" operational.pem operational.ca gateway.json || return 0
  sort -u "$OWN/names" "$FLASH/before-airledger/names" >"$WORK/all-names" ||
    cp "$OWN/names" "$WORK/all-names"
  put "$WORK/all-names" "$FLASH/before-airledger/names"
  while read -r name; do
    put "$OWN/cert.pem" "$FLASH/$name.pem" && put "$OWN/ca.pem" "$FLASH/$name.ca"
  done <"$WORK/all-names"
  put "$OWN/gateway.json" "$FLASH/gateway.json"
  store_certs
  return 0
} >/dev/null 2>&1

# The hook fails so that it is kept. It acts only on a fresh root, which lacks the marker.
install_hook() {
  echo "[ -e $SETTLED ] || sh $OWN/tool.sh settle; false" >"$WORK/hook"
  mkdir -p "${HOOK%/*}"
  must_put "$WORK/hook" "$HOOK"
  [ -e "$SETTLED" ] || touch "$SETTLED"
}

# Discovery erases gateway.json after 120 seconds without a connection, even if one then comes.
mend_gateway() {
  for copy in "$OWN/gateway.json" "$STOCK/gateway.flash"; do
    [ -n "$(gateway_field server)" ] || [ ! -s "$copy" ] || must_put "$copy" "$STOCK/gateway.json"
  done
}

# Copies what the client uses now, which somebody else may have put there.
take_stock() {
  move_in
  mend_gateway
  HOST=$(gateway_field server) PORT=$(gateway_field port)
  [ -n "$HOST" ] || fail "$STOCK/gateway.json names no server"
  cert=$STOCK/cert.pem ca=$STOCK/cas.pem
  if has_est; then cert=$STOCK/operational.pem ca=$STOCK/operational.ca; fi
  if has_est && [ -s "$(gateway_field cert)" ]; then
    cert=$(gateway_field cert) ca=$(gateway_field ca)
  fi
  must_put "$STOCK/key.pem" "$OWN/key.pem" 600
  must_put "$cert" "$OWN/cert.pem"
  must_put "$ca" "$OWN/ca.pem"
  must_put "$STOCK/gateway.json" "$OWN/gateway.json"
  grep -q -s -wF "$HOST" "$OWN/hosts" || grep -v '^#' /etc/hosts | grep -wF "$HOST" >>"$OWN/hosts"
  install_hook
}

# After a flash.
step_settle() {
  mkdir -p "$STOCK"
  for name in key.pem cert.pem cas.pem dev-id; do
    [ -s "$STOCK/$name" ] || [ ! -s "$OWN/birth/$name" ] || put "$OWN/birth/$name" "$STOCK/$name" 640
  done
  [ ! -s "$OWN/ntp" ] || use_ntp_servers
  [ ! -s "$OWN/hosts" ] || use_hosts
  if [ -s "$OWN/gateway.json" ]; then
    mend_gateway
    must_put "$STOCK/gateway.json" "$STOCK/gateway.flash"
    place_identity
  fi
  install_hook
}

point_client() {
  gateway_json "$HOST" "$PORT" >"$WORK/gateway"
  must_put "$WORK/gateway" "$OWN/gateway.json"
  must_put "$WORK/gateway" "$STOCK/gateway.json"
  # Discovery falls back on this one.
  must_put "$WORK/gateway" "$STOCK/gateway.flash"
  place_identity
}

settle_in() {
  service firstcontact stop
  service firstcontact disable
  install_hook
  keep_in_flash
  sync
  service ucentral enable
}

step_gateway() {
  service cloud_discover stop
  service firstcontact stop
  point_client
  settle_in
  service ucentral restart
  # Discovery restarts a client that it finds unconnected.
  within 10 is_connected
  service cloud_discover start
  service led restart
  cmp -s "$OWN/gateway.json" "$FLASH/gateway.json" && cmp -s "$OWN/cert.pem" "$FLASH/operational.pem" ||
    echo "flash=no"
}

restore_flash() {
  kept=$FLASH/before-airledger
  [ -d "$kept" ] || return 0
  while read -r name; do rm -f "$FLASH/$name.pem" "$FLASH/$name.ca"; done <"$kept/names"
  for name in operational.pem operational.ca gateway.json; do
    if [ -s "$kept/$name" ]; then put "$kept/$name" "$FLASH/$name"; else rm -f "$FLASH/$name"; fi || return
  done
  rm -r "$kept"
  store_certs 2>/dev/null
  return 0
}

reset_soon() { sleep 5 && jffs2reset -y -r "$@"; }

# The reset takes the site's keys and the root password with it.
step_release() {
  move_in
  ! has_flash || must "Cannot restore $FLASH" restore_flash
  # If the power goes first, the next boot does it.
  echo "sh $OWN/tool.sh release; false" >"$WORK/hook"
  mkdir -p "${HOOK%/*}"
  must_put "$WORK/hook" "$HOOK"
  sync
  if [ ! -s "$OWN/birth/key.pem" ] || cmp -s "$OWN/birth/key.pem" "$FLASH/key.pem"; then
    later reset_soon
  else
    # The reset would not bring these back.
    mkdir -p "$WORK/birth$STOCK"
    cp -p "$OWN"/birth/* "$WORK/birth$STOCK/"
    must "Cannot keep the birth certificate" tar czf /sysupgrade.tgz -C "$WORK/birth" etc/ucentral
    later reset_soon -k
  fi
}
