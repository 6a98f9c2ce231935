#!/bin/sh
# At each DHCP renewal, stock discovery would drag the AP back to the node that option 224 names.

is_ours() { grep -qsxF "$1" "$OWN/names"; }

# From v4.1 it reads the option from a file.
follow_in_dhcp_option() {
  named=$(cut -d : -f 1 /tmp/dhcp-option-224 2>/dev/null) own=$(current_node)
  is_ours "$named" && is_ours "${own% *}" || return 0
  printf %s "${own% *}:${own#* }" >/tmp/dhcp-option-224
}

hex_of() { printf %s "$1" | hexdump -v -e '1/1 "%02x"'; }

# Before, it reads a variable, in hex. Prints what that should hold.
followed_in_hex() {
  own=$(current_node)
  is_ours "${own% *}" && while read -r name; do
    case $1 in "$(hex_of "$name")" | "$(hex_of "$name:")"*) hex_of "${own% *}:${own#* }" && return ;; esac
  done <"$OWN/names"
  echo "$1"
}

# Only this file is read by the shell that holds the variable.
follow_on_old_release() {
  [ -x /usr/bin/est_client ] || grep -qs ' # airledger$' /etc/udhcpc.user ||
    echo "[ -z \"\$opt224\" ] || opt224=\$(sh $AGENT/agent.sh dhcp-hex \"\$opt224\" || echo \"\$opt224\") # airledger" >>/etc/udhcpc.user
}

stop_following() {
  grep -qs ' # airledger$' /etc/udhcpc.user || return 0
  sed -i '/ # airledger$/d' /etc/udhcpc.user
  [ -s /etc/udhcpc.user ] || rm /etc/udhcpc.user
}
