#!/bin/sh
# Trust and the certificate. They go to $OWN first, so a failure leaves the AP as it was.

get() { curl -fsS -m 20 "$@"; }

# The first download is unverified, so only the certificate with the pinned hash is taken from it.
step_trust() {
  move_in
  must "The AP cannot reach $HOST:$PORT" get -k -o "$WORK/offered.pem" "https://$HOST:$PORT/ca/$CA.pem"
  must "$HOST:$PORT sent no CA" openssl x509 -in "$WORK/offered.pem" -out "$WORK/pinned.pem"
  [ "$(openssl x509 -in "$WORK/pinned.pem" -outform DER | sha256sum)" = "$CA  -" ] ||
    fail "$HOST:$PORT sent a CA with another fingerprint"
  must "The AP cannot verify $HOST:$PORT" \
    get --cacert "$WORK/pinned.pem" -o "$WORK/ca.pem" "https://$HOST:$PORT/ca.pem"
  must_put "$WORK/ca.pem" "$OWN/ca.pem"
}

# Takes the EST operation, the key, and curl's options for the credentials.
request_certificate() {
  operation=$1 key=$2
  shift 2
  must "Cannot make a certificate request" \
    openssl req -new -key "$key" -subj "/CN=$SERIAL" -out "$WORK/request.pem"
  must "The AP cannot reach EST" curl -sS -m 20 --cacert "$OWN/ca.pem" "$@" \
    -H 'Content-Type: application/pkcs10' --data-binary "@$WORK/request.pem" -o "$WORK/answer" \
    "https://$HOST:$PORT/.well-known/est/$operation"
  openssl base64 -d -in "$WORK/answer" |
    openssl pkcs7 -inform DER -print_certs 2>/dev/null >"$WORK/cert.pem" ||
    fail "EST refused: $(head -c 300 "$WORK/answer")"
  must_put "$key" "$OWN/key.pem" 600
  must_put "$WORK/cert.pem" "$OWN/cert.pem"
}

step_enrol() {
  key=$STOCK/key.pem
  if [ -n "$NEW_KEY" ] || [ ! -s "$key" ]; then
    key=$WORK/key.pem
    must "Cannot make a key" openssl genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256 -out "$key"
  fi
  # In a file, where `ps` does not show it.
  echo "user = \"$SERIAL:$TOKEN\"" >"$WORK/login"
  request_certificate simpleenroll "$key" -K "$WORK/login"
  rm -f "$WORK/login" "$WORK/key.pem"
}

restart_or_go_back() {
  sleep 2
  restart_client
  if ! within 60 is_connected; then
    put "$WORK/previous.pem" "$OWN/cert.pem"
    place_identity
    restart_client
  fi
  keep_in_flash
}

step_retrust() {
  take_stock
  step_trust
  place_identity
  keep_in_flash
}

step_renew() {
  take_stock
  # For the agent's LED.
  trap 'echo $(($(cut -d . -f 1 /proc/uptime) + 300)) >"$WORK/est-failed-until"' EXIT
  step_trust
  cp "$OWN/cert.pem" "$WORK/previous.pem"
  request_certificate simplereenroll "$OWN/key.pem" --cert "$WORK/previous.pem" --key "$OWN/key.pem"
  trap - EXIT
  rm -f "$WORK/est-failed-until"
  place_identity
  later restart_or_go_back
}
