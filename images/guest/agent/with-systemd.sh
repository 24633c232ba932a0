# How daemons are run where systemd is PID 1.
TICK=0.002 PATIENCE=250
[[ -d /.netproof ]] && TICK=0.030 PATIENCE=50

await_boot() {
  until [[ -e $RUN/ready || -d /.netproof ]]; do pause; done
  announce_links
}

prepare_machine() { :; }

UDEV=1
start_udev() { :; }

start_networkd() {
  follow networkd.main $RUN/main/log
  : >$RUN/main/endings
  systemctl start systemd-networkd.service
  PID[networkd.main]=none
  local candidates pid name parent
  mapfile -t candidates 2>/dev/null </sys/fs/cgroup/system.slice/systemd-networkd.service/cgroup.procs ||
    candidates=(/proc/[0-9]*)
  for pid in "${candidates[@]##*/}"; do
    read -r _ name _ parent _ <"/proc/$pid/stat" && [[ $name == '(systemd-network)' && $parent == 1 ]] && PID[networkd.main]=$pid
  done 2>/dev/null
  return 0
}

# Any of its sockets would start it again.
stop_networkd() {
  local sockets
  read -r -a sockets < <(systemctl show --value --property=TriggeredBy systemd-networkd.service)
  systemctl stop "${sockets[@]}" systemd-networkd.service
  unset 'PID[networkd.main]'
}

how_networkd_ended() {
  local how status tries=1500
  until read -r how status <$RUN/main/endings || [[ ${PID[networkd.main]} == none ]] || ((tries-- == 0)); do pause 0.02; done
  case $how in
    exited) echo "exit status $status" ;;
    killed | dumped) echo "signal $status" ;;
    *) echo 'no exit status' ;;
  esac
}

need_bus() { :; }
