# Watches the daemons and their logs, so that the host can tell when nothing is left to happen.
declare -A PID STREAM

# follow NAME FILE
follow() {
  local fd
  [[ ${STREAM[$1]} ]] && return
  : >>"$2"
  exec {fd}<"$2"
  STREAM[$1]=$fd
}

print_news() {
  local name text
  for name in "${!STREAM[@]}"; do
    section "news.$name"
    slurp text <&"${STREAM[$name]}"
    printf %s "$text"
  done
}

# Sets MARK to a word for each daemon: "NAME=gone", "NAME=busy:WHY", or "NAME=N" if it sleeps in its event loop, with
# nothing unread, having woken N times. Two equal marks with no "busy" mean that none of them ran in between.
take_mark() {
  local name status wchan sockets word
  MARK=
  track_networkd
  for name in "${!PID[@]}"; do
    status= wchan= sockets=
    slurp status <"/proc/${PID[$name]}/status"
    if [[ ! $status =~ State:.([A-WYa-z]).*[^n]voluntary_ctxt_switches:.([0-9]+).*:.([0-9]+) ]]; then
      word=gone
    elif [[ ${BASH_REMATCH[1]} != S ]]; then
      word=busy:${BASH_REMATCH[1]}
    elif [[ $status == Name:?bash$'\n'* ]]; then
      # The shell that will become the daemon. Its wchan cannot tell, being 0 as well whenever it has just woken.
      word=busy:starting
    else
      word=$((BASH_REMATCH[2] + BASH_REMATCH[3]))
      read -r wchan <"/proc/${PID[$name]}/wchan"
      # wchan is 0 where we may not see it.
      [[ $name != monitor && $wchan != @(0|*poll*|*select*|) ]] && word=busy:$wchan
      if [[ $name != dnsmasq.* ]]; then
        slurp sockets <"/proc/${PID[$name]}/net/netlink"
        # Columns: socket, protocol (0 is routing), port, groups, bytes unread, unsent, dump, locks, drops.
        [[ $sockets =~ $UNREAD ]] && word=busy:unread
        [[ $name == monitor && $sockets =~ $DROPS ]] && MARK+="dropped=${BASH_REMATCH[1]} "
      fi
    fi
    MARK+="$name=$word "
  done 2>/dev/null
}
UNREAD=$'\n[0-9a-f]+ 0 +[0-9]+ +0*[1-9a-f][0-9a-f]* [1-9]'
DROPS=$'\n[0-9a-f]+ 0 +([0-9]+) +[0-9a-f]+ [0-9]+ +[0-9]+ +[0-9]+ +[0-9]+ +[1-9]'

# Far cheaper than a mark, which would take a share of the processor from the daemon that it waits for.
any_running() {
  local pid state
  for pid in "${PID[@]}"; do
    read -r _ _ state _ <"/proc/$pid/stat" && [[ $state == R ]] && return
  done 2>/dev/null
  return 1
}

# await_idle TICKS: no event tells that a process went to sleep, so this one wait looks again every tick.
await_idle() {
  local left=$1
  while ((left > 0)); do
    ! any_running && take_mark && [[ $MARK != *busy* ]] && return
    pause
    left=$((left - TICKS))
  done
  take_mark
  [[ $MARK != *busy* ]]
}

start_monitor() {
  follow events $RUN/events
  ip -oneline -tshort -rcvbuf 268435456 monitor label link address route rule neigh nexthop >>$RUN/events 2>&1 &
  PID[monitor]=$!
}

print_pid() { printf %s "${PID[$1]}"; }

# The monitor has subscribed once it has a socket and sleeps.
await_monitor() {
  local sockets
  until await_idle "$PATIENCE" && slurp sockets </proc/net/netlink; [[ $MARK != *busy* && $sockets == *" 0   ${PID[monitor]} "* ]]; do
    [[ $MARK == *monitor=gone* ]] && { print_file $RUN/events; return 1; }
    pause
  done
}

# print_status NETNS FOLDER: networkd's state files, each followed by its lease.
print_status() {
  local file
  for file in "$2"/links/[0-9]*; do
    section "status.$1.${file##*/}"
    print_file "$file"
    print_file "$2/leases/${file##*/}"
  done 2>/dev/null
  return 0
}

# print_clients NETNS: the sockets of its networkd's DHCP clients, and the links that have asked for a router or heard one.
print_clients() {
  local net=/proc/${PID[networkd.$1]}/net file text
  [[ ${PID[networkd.$1]} ]] || return 0
  section "packet.$1"
  print_file "$net/packet"
  section "udp6.$1"
  print_file "$net/udp6"
  section "solicited.$1"
  for file in "$net"/dev_snmp6/*; do
    slurp text <"$file"
    [[ $text =~ Icmp6(OutRouterSolicits|InRouterAdvertisements)[[:blank:]]+[1-9] ]] && echo "${file##*/}"
  done 2>/dev/null
  return 0
}

# end NAME SIGNAL: stops a daemon of ours, waits for it, and gives its status.
end() {
  local pid=${PID[$1]}
  [[ $pid ]] || return 0
  unset "PID[$1]"
  kill -s "$2" "$pid" && kill -CONT "$pid"
  wait "$pid"
} 2>/dev/null
