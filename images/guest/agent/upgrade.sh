# Puts another image's networkd in the place of the machine's. The host sends this file when a step asks for that.
UPGRADE=$RUN/upgrade

# borrow NAME ROOT LOADER LIBRARY_PATH PROGRAM: prints a command that runs the program with the loader and the libraries
# of its own image. The loader is started through a link, from which the process takes its name.
borrow() {
  local libraries library
  libraries=$("$3" --inhibit-cache --library-path "$4" --list "$5") || return
  while read -r _ _ library _; do
    [[ $library != /* || $library == "$2"/* ]] || { echo "$1 would use $library of the old image" >&2; return 1; }
  done <<<"$libraries"
  make_folders "$UPGRADE"/{bin,loaders} && remove_files "$UPGRADE/loaders/$1" && make_link "$3" "$UPGRADE/loaders/$1" &&
    printf '%q ' "$UPGRADE/loaders/$1" --inhibit-cache --library-path "$4" "$5"
}

# write_program PATH LINE...
write_program() { printf '%s\n' "#!$BASH" "${@:2}" >"$1" && chmod 755 "$1"; }

# use_networkd ROOT LOADER LIBRARY_PATH PROGRAM: it takes effect at the next start. Peers keep the old one.
use_networkd() {
  local command folder=/etc/systemd/system/systemd-networkd.service.d
  command=$(borrow systemd-networkd "$@") && write_program "$UPGRADE/networkd" "exec $command" || return
  UNIT_ROOT=$1 UPGRADED=$UPGRADE/networkd
  [[ -f $folder/netproof.conf ]] || return 0
  {
    # The unit may expect networkd to reload on a signal, which would kill an older one.
    printf '%s\n' '[Service]' Type=notify ExecStart= "ExecStart=!!$UPGRADED" ExecReload= "ExecReload=+$UPGRADE/bin/networkctl reload"
    # The new unit is in force by the time of the restart.
    unit_setting KillSignal TERM && echo "KillSignal=$SETTING"
    unit_setting RestartKillSignal "$SETTING" && echo "RestartKillSignal=$SETTING"
    unit_setting FileDescriptorStoreMax 0 && echo "FileDescriptorStoreMax=$SETTING"
  } >$folder/zz-netproof-upgrade.conf
  # A VM that boots cold has no systemd yet.
  [[ ! -d /run/systemd/system ]] || systemctl daemon-reload
}

# use_networkctl ROOT LOADER LIBRARY_PATH PROGRAM: at a peer, the name still leads to the old one.
use_networkctl() {
  local command
  command=$(borrow networkctl "$@") || return
  OLD_NETWORKCTL=${OLD_NETWORKCTL:-$(type -P networkctl || echo false)}
  write_program "$UPGRADE/bin/networkctl" \
    "[[ /proc/self/ns/net -ef /proc/$$/ns/net ]] || exec $OLD_NETWORKCTL \"\$@\"" \
    "exec $command \"\$@\"" || return
  [[ $PATH == "$UPGRADE"/* ]] || PATH=$UPGRADE/bin:$PATH
}

# use_varlinkctl ROOT LOADER LIBRARY_PATH PROGRAM: a new networkd is read through it, and the old image may have none.
use_varlinkctl() {
  local command
  command=$(borrow varlinkctl "$@") && write_program "$UPGRADE/bin/varlinkctl" "exec $command \"\$@\""
}
