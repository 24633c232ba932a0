# The servers that come from an image of their own, which is at $SERVERS. The host sends this to a peer that has one.

# await_running NETNS LINK...: these servers pass over a link that has no carrier when they start.
await_running() {
  local link tries=100
  for link in "${@:2}"; do
    until [[ $(at "$1" ip -oneline link show dev "$link") == *' state '@(UP|UNKNOWN)' '* ]]; do
      ((tries--)) || { echo "Kea and radvd cannot start while $link has no carrier"; return 1; }
      pause
    done
  done
}

# exec_server NETNS PROGRAM ARGUMENT... &: with that image's loader and libraries. A peer's servers share one log.
exec_server() {
  local loader=("$SERVERS"/usr/lib/*-linux-gnu*/ld-linux*)
  KEA_HOOKS_PATH=${loader%/*}/kea/hooks exec nsenter --net="$RUN/$1/ns" \
    "$loader" --inhibit-cache --library-path "${loader%/*}" "$SERVERS/usr/sbin/$2" "${@:3}" >>"$RUN/$1/dnsmasq.log" 2>&1
}

# await_server NAME NETNS TABLE PORT: until the job that was just started has that socket, and sleeps.
await_server() {
  local sockets tries=1000
  PID[$1.$2]=$!
  follow "dnsmasq.$2" "$RUN/$2/dnsmasq.log"
  while await_idle 5000; [[ $MARK != *"$1.$2=gone"* ]] && ((tries--)); do
    sockets=
    slurp sockets 2>/dev/null <"/proc/$!/net/$3"
    [[ $MARK != *"$1.$2=busy"* && $sockets == *":$4 "* ]] && return
    pause
  done
  echo "$1 did not start"
  tail -n 5 "$RUN/$2/dnsmasq.log"
  return 1
}

# start_kea NETNS
start_kea() {
  KEA_PIDFILE_DIR=$RUN/$1 KEA_DHCP_DATA_DIR=$RUN/$1 KEA_LOCKFILE_DIR=none exec_server "$1" kea-dhcp6 -c "$RUN/$1/kea.json" &
  await_server kea "$1" udp6 0223
}

# start_radvd NETNS: its slots count down from the last one.
start_radvd() {
  clocked $((519 - ${1#peer})) exec_server "$1" radvd --nodaemon --logmethod stderr --config "$RUN/$1/radvd.conf" --pidfile "$RUN/$1/radvd.pid" &
  await_server radvd "$1" raw6 003A
}
