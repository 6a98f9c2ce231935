#!/bin/sh
# One boot of the stand-in, as process 1. What a flash does not erase is in /certificates and /state.
export PATH=/usr/sbin:/usr/bin:/sbin:/bin
mkdir -p /tmp/sysinfo /etc/ucentral /etc/dropbear /etc/uci-defaults
cat /state/board >/tmp/sysinfo/board_name

if [ -e /state/kept.tgz ]; then tar xzf /state/kept.tgz -C / && rm /state/kept.tgz; fi
if [ ! -e /etc/ucentral/key.pem ]; then
  cp /certificates/*.pem /etc/ucentral/
  [ ! -x /usr/bin/est_client ] || cp /certificates/*.ca /etc/ucentral/
  cp /certificates/gateway.json /etc/ucentral/gateway.flash
fi 2>/dev/null
for script in /etc/uci-defaults/*; do
  # shellcheck disable=SC1090
  [ ! -e "$script" ] || { (. "$script") && rm "$script"; }
done
# As discovery does, where there is one.
if [ -x /usr/bin/est_client ] && ! grep -qs server /etc/ucentral/gateway.json; then
  cp /etc/ucentral/gateway.flash /etc/ucentral/gateway.json 2>/dev/null
fi

key=/etc/dropbear/dropbear_ed25519_host_key
[ -e $key ] || dropbearkey -t ed25519 -f $key >/dev/null 2>&1
mkfifo /tmp/halt
dropbear -E -r $key -P /tmp/dropbear.pid -c /lab/session.sh 2>>/state/dropbear.log
for service in /etc/rc.d/S*; do [ ! -e "$service" ] || "$service" boot; done
/etc/init.d/ucentral start
echo boot >>/state/calls
until read -r _ 2>/dev/null </tmp/halt; do :; done
