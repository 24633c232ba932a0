# The short cuts to a settled state: the daemons' clock is moved, and duplicate address detection (DAD) is sped up.

# start_clock: the libraries that are built from native/ have been put in $RUN.
start_clock() {
  enable -f "$RUN/agent.so" advance hold_clock forget_netns && advance 0 - - 1 -- >/dev/null || return
  CLOCK=$RUN/preload.so
  printf 'LD_PRELOAD=%s\nNETPROOF_CLOCK=0\n' "$CLOCK" >"$RUN/main/environment"
}

# clocked SLOT COMMAND... &: each daemon has a slot of its own in the memory that it shares with us.
clocked() {
  [[ ! $CLOCK ]] || export LD_PRELOAD=$CLOCK NETPROOF_CLOCK=$1
  "${@:2}"
}

# Sets CLOCKED to the process ids of the daemons that run on the moved clock.
list_clocked() {
  local name
  CLOCKED=()
  track_networkd
  for name in "${!PID[@]}"; do [[ $name != @(networkd|dnsmasq|radvd).* ]] || CLOCKED+=("${PID[$name]}"); done
}

# move_clock UNTIL DIGEST MODES NETNS...: see native/agent.c.
move_clock() {
  local netns paths=()
  for netns in "${@:4}"; do paths+=("$RUN/$netns/ns"); done
  list_clocked
  advance "$1" "$2" "$3" "$((10#${TICK#0.}))" "${CLOCKED[@]}" -- "${paths[@]}" /proc/self/ns/net
}

# The kernel rounds this to its own tick, so we keep what it reads back as.
FAST_DAD_MS=11

# swap FROM TO FILE...: leaves alone a sysctl that somebody else has set.
swap() {
  local file value
  for file in "${@:3}"; do read -r value <"$file" && [[ $value == "$1" ]] && echo "$2" >"$file"; done 2>/dev/null
  return 0
}

# Duplicate address detection waits for up to router_solicitation_delay, probes, and waits for retrans_time. A new link
# inherits the first. udev sets the second, before the image's rules apply sysctl.d and before networkd takes the link.
start_fast_dad() {
  local file value ipv6=/proc/sys/net/ipv6
  [[ ! $FAST_DAD && ! $NEVER_FAST_DAD ]] || return 0
  for file in "$ipv6"/conf/*/router_solicitation_delay; do
    # A command has set it. We could not tell its value from ours.
    read -r value <"$file" && [[ $value == 0 ]] && NEVER_FAST_DAD=1 && return
  done 2>/dev/null
  swap 1 0 "$ipv6"/conf/*/router_solicitation_delay
  swap 1000 "$FAST_DAD_MS" "$ipv6"/neigh/*/retrans_time_ms
  read -r FAST_DAD <"$ipv6/neigh/lo/retrans_time_ms"
  echo ".FAST_DAD=$FAST_DAD_MS" >"$RUN/fast-dad"
}

# Puts back the kernel's values, before a scenario can read them.
stop_fast_dad() {
  [[ $FAST_DAD ]] || return 0
  : >"$RUN/fast-dad"
  swap 0 1 /proc/sys/net/ipv6/conf/*/router_solicitation_delay
  swap "$FAST_DAD" 1000 /proc/sys/net/ipv6/neigh/*/retrans_time_ms
  FAST_DAD=
}
