#!/bin/bash
# dnsmasq runs this with ACTION MAC ADDRESS when a lease changes. It would offer a declined address again, so we reserve
# that for a client which never comes.
[[ $1 == del ]] || exit 0
while read -r line; do
  [[ $line == *'started, version'* ]] && declined=
  [[ "$line " == *DHCPDECLINE\(*") $3 "* ]] && declined=1
done <"${0%/*}/dnsmasq.log"
[[ ! $declined ]] || echo "id:declined-$3,$3" >"${0%/*}/declined/$3"
