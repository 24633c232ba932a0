# How daemons are run where there is no init. There is one user id, so every account that matters has it.
TICK=0.002 PATIENCE=250 ONE_USER=1
# A VM has one processor, so each look takes time from what it waits for.
[[ $IN_VM ]] && TICK=0.020 PATIENCE=75
unset IN_VM
printf '%s\n' "root:x:0:0::/root:/bin/bash" "systemd-network:x:$UID:$UID::/root:/bin/bash" "nobody:x:65534:65534::/:/bin/false" >/etc/passwd
printf '%s\n' root:x:0: "systemd-network:x:$UID:" nogroup:x:65534: dip:x:30: >/etc/group
# Outside a container, networkd 247 starts no DHCP client on a link that udev has not seen.
echo netproof >/run/systemd/container
[[ $HOSTNAME == netproof ]] || hostname netproof

boot() { :; }

prepare_machine() {
  raise_loopback || return
  enable -f "$RUN/agent.so" keep_store empty_store take_store 2>/dev/null && keep_store && STORE=1
  return 0
}

# enter-namespaces.sh leaves /sys read-only where udev cannot run, and networkd then does not wait for it.
start_udev() {
  local udevd sockets
  [[ -w /sys/class/net/lo/uevent ]] || return 0
  for udevd in {/usr/local/lib,/usr/lib,/lib}/systemd/systemd-udevd; do [[ -x $udevd ]] && break; done
  keep_network_rules
  SYSTEMD_LOG_TARGET=console-prefixed with_cards exec "$udevd" --resolve-names=late >>$RUN/udev.log 2>&1 &
  UDEV=$!
  # From then on its socket takes in events, though it has yet to read its rules.
  until slurp sockets </proc/net/netlink && [[ $sockets =~ \ 15\ +$UDEV\ +0*[1-9] ]]; do
    [[ -d /proc/$UDEV ]] || { echo 'udev did not start'; print_file $RUN/udev.log; return 1; }
    pause
  done 2>/dev/null
  announce_links
}

# as_service COMMAND... &: gives it what native/store.h has kept.
as_service() {
  if [[ $STORE ]] && take_store $RUN/stored; then
    export NOTIFY_SOCKET=@netproof-notify
    read -r LISTEN_FDS LISTEN_FDNAMES <$RUN/stored
    ((LISTEN_FDS == 0)) || export LISTEN_FDS LISTEN_FDNAMES LISTEN_PID=$BASHPID
  fi
  "$@"
}

start_networkd() {
  [[ ! ${PID[networkd.main]} ]] || return 0
  follow networkd.main $RUN/main/log
  as_service with_cards clocked 0 verbosely "${UPGRADED:-$NETWORKD}" >>$RUN/main/log 2>&1 &
  PID[networkd.main]=$!
}

# crashed STATUS
crashed() {
  PID[networkd.main]=none
  if (($1 > 128)); then ENDED="signal $(kill -l "$1")"; else ENDED="exit status $1"; fi
}

# Nothing but our own steps stops or starts it here.
track_networkd() {
  local pid=${PID[networkd.main]}
  [[ ! $pid || $pid == none || -d /proc/$pid ]] && return
  wait "$pid" 2>/dev/null
  crashed $?
}

# end_networkd SIGNAL
end_networkd() {
  [[ ${PID[networkd.main]} == none ]] || end networkd.main "$1" || crashed $?
}

stop_networkd() {
  unit_setting KillSignal TERM
  end_networkd "$SETTING"
  unit_setting FileDescriptorStorePreserve
  [[ ! $STORE || $SETTING == @(yes|true|on|1) ]] || empty_store
}

can_restart() {
  unit_setting FileDescriptorStoreMax 0
  [[ $STORE || $SETTING == 0 ]]
}

restart_networkd() {
  unit_setting KillSignal TERM
  unit_setting RestartKillSignal "$SETTING"
  end_networkd "$SETTING"
  unit_setting FileDescriptorStoreMax 0
  [[ ! $STORE || $SETTING != 0 ]] || empty_store
  start_networkd
}

# networkctl talks to networkd over the bus. Few scenarios need that, so it is started on demand.
need_bus() {
  local tries=2000
  if [[ ! $BUS ]]; then
    mkdir -p /run/dbus
    echo '<busconfig><listen>unix:path=/run/dbus/system_bus_socket</listen><auth>EXTERNAL</auth><policy context="default">
      <allow user="*"/><allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/></policy></busconfig>' >$RUN/bus.conf
    dbus-daemon --nofork --nopidfile --config-file=$RUN/bus.conf >$RUN/bus.log 2>&1 &
    BUS=$!
  fi
  [[ ${PID[networkd.main]} && ${PID[networkd.main]} != "$ON_BUS" ]] || return 0
  until busctl call org.freedesktop.DBus / org.freedesktop.DBus GetNameOwner s org.freedesktop.network1 &>/dev/null; do
    [[ -d /proc/${PID[networkd.main]} ]] || return 0
    ((tries--)) && [[ -d /proc/$BUS ]] || { echo 'networkd did not join the bus'; print_file $RUN/bus.log; return 1; }
    pause 0.005
  done
  ON_BUS=${PID[networkd.main]}
}
