# Asks a fresh systemd-resolved, and ends it. Having no past, it is never behind networkd and has nothing in its cache.
# This runs in a mount namespace of its own, with a bus of its own, so the sandbox is left as it was.
# Arguments: "links" or "names", and then which. It prints "STATUS ANSWER" on one line for each.
RUN=/run/netproof
HERE=/run/dbus
export SYSTEMD_COLORS=0 SYSTEMD_LOG_COLOR=0

fail() {
  echo "$1"
  [[ ! -f $HERE/log ]] || tail -n 3 $HERE/log
  exit 1
}

# Prints what to mount. A resolv.conf may have come from the host, and a peer has none of the machine's files.
mounts() {
  local netns path
  [[ ! -e /etc/resolv.conf ]] || echo "$HERE/nothing /etc/resolv.conf none bind"
  # Where there is one user id, resolved's account has it too.
  if [[ $(</etc/passwd) != *systemd-resolve:* ]]; then
    printf '%s\n' "$(</etc/passwd)" "systemd-resolve:x:$UID:$UID::/:/bin/false" >$HERE/passwd
    echo "$HERE/passwd /etc/passwd none bind"
  else
    chown systemd-resolve: $HERE/state
  fi
  echo "$HERE/state /run/systemd/resolve none bind"
  echo "$HERE/settings /run/systemd/resolved.conf.d none bind"
  for netns in "$RUN"/*/ns; do
    [[ $netns -ef /proc/self/ns/net ]] || continue
    path=${netns%/ns}/run/netif
    [[ -d $path ]] || path=$HERE/empty
    echo "$path /run/systemd/netif none bind"
    [[ ! -f /etc/systemd/resolved.conf ]] || echo "$HERE/nothing /etc/systemd/resolved.conf none bind"
    [[ ! -d /etc/systemd/resolved.conf.d ]] || echo "$HERE/empty /etc/systemd/resolved.conf.d none bind"
    return
  done
  # The machine's own drop-ins, and what resolvectl has told a resolved that the scenario runs itself.
  for path in /run/systemd/resolved.conf.d/*.conf; do [[ ! -e $path ]] || cp "$path" $HERE/settings/; done
  [[ ! -d /run/systemd/resolve/netif ]] || cp -a /run/systemd/resolve/netif $HERE/state/
}

prepare() {
  mkdir -p $HERE /run/systemd/{resolve,resolved.conf.d,netif} && mount -t tmpfs -o mode=755 netproof $HERE &&
    mkdir $HERE/{state,settings,empty} || return
  : >$HERE/nothing
  printf '%s\n' '[Resolve]' FallbackDNS= LLMNR=no MulticastDNS=no DNSStubListener=no ReadEtcHosts=no >$HERE/settings/zz-netproof.conf
  echo "<busconfig><listen>unix:path=$HERE/system_bus_socket</listen><auth>EXTERNAL</auth><policy context='default'>
    <allow user='*'/><allow own='*'/><allow send_destination='*'/><allow receive_sender='*'/></policy></busconfig>" >$HERE/bus.conf
  mounts >$HERE/fstab && mount --all --fstab $HERE/fstab
}

# resolved reads all links before it joins the bus.
start() {
  local resolved bus daemon
  for resolved in {/usr/local/lib,/usr/lib,/lib}/systemd/systemd-resolved; do [[ -x $resolved ]] && break; done
  [[ -x $resolved ]] || fail 'the image has no systemd-resolved'
  trap 'kill -KILL $(jobs -p) 2>/dev/null; wait 2>/dev/null' EXIT
  dbus-daemon --nofork --nopidfile --config-file=$HERE/bus.conf >>$HERE/log 2>&1 &
  bus=$!
  SYSTEMD_LOG_TARGET=console "$resolved" >>$HERE/log 2>&1 &
  daemon=$!
  until busctl call org.freedesktop.DBus / org.freedesktop.DBus GetNameOwner s org.freedesktop.resolve1 &>/dev/null; do
    [[ -d /proc/$daemon && -d /proc/$bus ]] && ((SECONDS < 40)) || fail 'it did not start'
    sleep 0.01
  done
}

call() {
  local answer
  answer=$(busctl --json=short --timeout=20 call -- org.freedesktop.resolve1 "/org/freedesktop/resolve1$1" "${@:2}" 2>&1)
  echo "$? ${answer//$'\n'/ }"
  # One question without an answer leaves nothing to judge.
  [[ $answer != *'timed out'* ]] || exit 0
}

ask_links() {
  local link index
  for link; do
    index=$(ip -oneline link show dev "$link" 2>/dev/null) || { echo '1 no such link'; continue; }
    call "/link/_3${index%%:*}" org.freedesktop.DBus.Properties GetAll s org.freedesktop.resolve1.Link
  done
}

# On any link, for both families, by unicast DNS alone.
ask_names() {
  local name
  for name; do call '' org.freedesktop.resolve1.Manager ResolveHostname isit 0 "$name" 0 1; done
}

prepare || fail 'its folders could not be mounted'
start
"ask_$1" "${@:2}"
