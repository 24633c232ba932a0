# The far end of the channel. It reads "LENGTH\nSCRIPT", runs the script, and ends the answer with "NONCE STATUS".
# It keeps to builtins where it can: under emulation, starting a program costs tens of milliseconds.
export PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin HOME=/root
LC_ALL=C
shopt -s nullglob
umask 022
RUN=/run/netproof
[[ ! -f $RUN/agent.so ]] || load_calls $RUN/agent.so
# without-init.sh and with-systemd.sh set TICK, the seconds between two looks to three decimals, and PATIENCE, the ticks that one
# request may wait.

# A pipe that we hold both ends of, to sleep on.
exec {SILENT}<> <(:)

# Before 5.2, bash times a read by SIGALRM, and waits for good if that comes just before the read begins. Any byte ends
# such a wait.
if ((BASH_VERSINFO[0] * 100 + BASH_VERSINFO[1] < 502)); then
  while sleep 1; do echo >&"$SILENT"; done </dev/null >/dev/null 2>&1 &
  TICKER=$!
  disown
fi

# pause [SECONDS]: by default a tick. A request that has paused often is on a busy machine, and makes room by pausing
# longer. TICKS tells for how many.
pause() {
  local time=$1
  TICKS=1
  if [[ ! $time ]]; then
    ((++PAUSES > 20 && PATIENCE > 100)) && TICKS=$((PAUSES > 40 ? 40 : 8))
    printf -v time 0.%03d $((10#${TICK#0.} * TICKS))
  fi
  read -r -t "$time" -u "$SILENT" _ || :
}

section() { printf '\n%s:%s\n' "$NONCE" "$1"; }

# slurp VARIABLE: reads all of standard input. With -d in place of -N, bash 5.1 would read a byte at a time, which is
# slow, and gets only the first digit of a sysctl.
slurp() { read -r -N 2000000000 "$1" || :; }

print_file() {
  local text
  [[ -f $1 && -r $1 ]] || return 1
  slurp text <"$1"
  printf %s "$text"
}

# at NETNS COMMAND...: NETNS names a network namespace, and "main" is the machine's own.
at() {
  if [[ $1 == main ]]; then "${@:2}"; else nsenter --net="$RUN/$1/ns" "${@:2}"; fi
}

# user_command NETNS SECONDS TEXT LABEL [STRICT]: output goes through files, so that a process left behind cannot hold the channel.
user_command() {
  local enter=() status
  [[ $1 == main ]] || enter=(nsenter --net="$RUN/$1/ns")
  [[ $1 != main && ${PID[networkd.$1]} ]] && enter=(nsenter --target "${PID[networkd.$1]}" --net --mount --uts)
  remove_files $RUN/stdout $RUN/stderr $RUN/missing
  # The command may write such a file: see udev.sh.
  : >$RUN/sysctls
  # The score marks the command and whatever it leaves running as the scenario's own: see native/processes.h.
  (
    echo 500 >/proc/self/oom_score_adj
    # A program that is missing inside a pipeline leaves no trace in the status.
    command_not_found_handle() {
      echo "bash: $1: command not found" >&2
      echo "netproof: no program $1" >>/run/netproof/missing
      return 127
    }
    [[ $5 ]] && export -f command_not_found_handle
    exec "${enter[@]}" timeout -k 1 "$2" bash -c "$3"
  ) >$RUN/stdout 2>$RUN/stderr
  status=$?
  [[ ! -s $RUN/stdout ]] || head -c 1048576 $RUN/stdout
  section "stderr.$4"
  [[ ! -s $RUN/stderr ]] || head -c 65536 $RUN/stderr
  print_file $RUN/missing
  return $status
}

# terminal ROWS COLUMNS TERM COMMAND: gives the channel to a pseudo-terminal until the command ends.
terminal() {
  TERM=$3 SHELL=/bin/bash script -qefc "stty rows $1 cols $2; $4" /dev/null <&"$INPUT"
}

# Before a VM is saved: each restore of it has a channel of its own.
expect_new_nonce() { NEW_NONCE=1; }

serve() {
  local length script
  exec {INPUT}<&0 </dev/null 2>&1
  read -r -u "$INPUT" NONCE
  # Docker's client library sends the options of its request ahead of our first line.
  NONCE=${NONCE##*\}}
  request() { eval "$script"; }
  while read -r -u "$INPUT" length && read -r -N "$length" -u "$INPUT" script; do
    PAUSES=0
    request
    printf '\n%s %s\n' "$NONCE" $?
    [[ $NEW_NONCE ]] && NEW_NONCE= && read -r -u "$INPUT" NONCE
  done
}
