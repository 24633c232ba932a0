# How daemons are run where systemd is PID 1.
TICK=0.002 PATIENCE=250
[[ -d /.netproof ]] && TICK=0.030 PATIENCE=50

await_boot() {
  until [[ -e $RUN/ready || -d /.netproof ]]; do pause; done
  announce_links
}

prepare_machine() {
  follow networkd.main $RUN/main/log
  : >$RUN/main/endings
  exec {ENDINGS}<$RUN/main/endings
}

boot() { :; }

UDEV=1
start_udev() { :; }

# Sets PID[networkd.main] if the unit runs.
find_networkd() {
  local candidates pid name parent
  [[ -L /run/systemd/units/invocation:systemd-networkd.service ]] || return 0
  mapfile -t candidates 2>/dev/null </sys/fs/cgroup/system.slice/systemd-networkd.service/cgroup.procs ||
    candidates=(/proc/[0-9]*)
  for pid in "${candidates[@]##*/}"; do
    read -r _ name _ parent _ <"/proc/$pid/stat" && [[ $name == '(systemd-network)' && $parent == 1 ]] && PID[networkd.main]=$pid
  done 2>/dev/null
  return 0
}

# crashed HOW STATUS: in systemd's words.
crashed() {
  PID[networkd.main]=none
  case $1 in
    exited) ENDED="exit status $2" ;;
    killed | dumped) ENDED="signal $2" ;;
    *) ENDED='no exit status' ;;
  esac
}

# Whoever may have stopped or restarted networkd, it has crashed only if systemd says so: see boot.sh.
track_networkd() {
  local pid=${PID[networkd.main]} result how status tries=1500
  [[ $ENDINGS && $pid != none && ! -d /proc/${pid:-none} ]] || return 0
  unset 'PID[networkd.main]'
  while read -r -u "$ENDINGS" result how status || [[ $pid ]]; do
    if [[ $result == success ]]; then
      pid=
    elif [[ $result ]] || ((tries-- == 0)); then
      crashed "$how" "$status"
      return
    else
      pause 0.02
    fi
  done
  find_networkd
}

# run_networkd COMMAND...: which must leave it running.
run_networkd() {
  "$@"
  track_networkd
  [[ ${PID[networkd.main]} ]] || crashed
}

start_networkd() { run_networkd systemctl start systemd-networkd.service; }

can_restart() { :; }

restart_networkd() { run_networkd systemctl restart systemd-networkd.service; }

# Any of its sockets would start it again.
stop_networkd() {
  local sockets
  read -r -a sockets < <(systemctl show --value --property=TriggeredBy systemd-networkd.service)
  systemctl stop "${sockets[@]}" systemd-networkd.service
  track_networkd
}

need_bus() { :; }
