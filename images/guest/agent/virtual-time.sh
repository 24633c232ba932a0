# In virtual time the clock leaps whenever nothing runs, also while the VM waits for its disk or for the host.

# Starts a loop that runs whenever nothing else does.
keep_busy() {
  chrt --idle 0 bash -c 'while :; do :; done' &>/dev/null &
  echo $! >/run/netproof/spinner
  disown $!
}

# pass_time SECONDS: lets the clock leap from one timer to the next for so long.
pass_time() {
  local spinner sleeper
  read -r spinner </run/netproof/spinner || return
  sleep "$1" &
  sleeper=$!
  kill -STOP "$spinner" ${TICKER:+"$TICKER"}
  wait $sleeper
  kill -CONT "$spinner" ${TICKER:+"$TICKER"}
}
