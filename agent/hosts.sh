#!/bin/sh
# APs discard private DNS answers, so another node's name may need a line in /etc/hosts.

# Takes a file, an address, a name and the line's ending. Lines that end otherwise stay.
replace_host() {
  { echo "$2 $3$4" && awk -v old=" $3$4" '$0 != $1 old' "$1"; } >"$RUN/hosts"
  put "$RUN/hosts" "$1"
}

# The controller's view of a name may not be the AP's, so an address is taken only if it works
# where the name does not.
mend_hosts() {
  grep -vxF "$(current_node)" "$AGENT/endpoints" | while read -r name port; do
    address=$(echo "$HOSTS" | awk -v name="$name" '$2 == name { print $1 }')
    url=https://$name:$port/identity
    if [ -z "$address" ] || call_node -m 5 "$url"; then continue; fi
    call_node -m 5 --resolve "$name:$port:$address" "$url" || continue
    touch "$OWN/hosts"
    replace_host /etc/hosts "$address" "$name" ' # airledger'
    replace_host "$OWN/hosts" "$address" "$name" ''
  done
}
