# Links, and the peers at their far ends.

for NETWORKD in {/usr/local/lib,/usr/lib,/lib}/systemd/systemd-networkd; do [[ -x $NETWORKD ]] && break; done

# verbosely COMMAND... &: the job becomes the command, so that $! is networkd's own process id.
verbosely() { SYSTEMD_LOG_LEVEL=debug SYSTEMD_LOG_TARGET=console-prefixed exec "$@"; }

# A new network namespace copies the host's IPv4 settings, and an older Docker switches IPv6 off. These are the
# kernel's own values.
reset_sysctls() {
  local setting
  for setting in {forwarding,rp_filter,proxy_arp{,_pvlan},arp_{filter,ignore,announce,notify,accept},promote_secondaries}=0 \
    {route_localnet,accept_local,src_valid_mark,log_martians,ignore_routes_with_linkdown,force_igmp_version}=0 \
    {accept,send,secure}_redirects=1; do
    echo "${setting#*=}" >"/proc/sys/net/ipv4/conf/all/${setting%=*}"
    echo "${setting#*=}" >"/proc/sys/net/ipv4/conf/default/${setting%=*}"
  done
  echo 0 >/proc/sys/net/ipv4/conf/all/accept_source_route
  echo 1 >/proc/sys/net/ipv4/conf/default/accept_source_route
  read -r setting </proc/sys/net/ipv6/conf/default/disable_ipv6 && [[ $setting == 0 ]] ||
    echo 0 >/proc/sys/net/ipv6/conf/all/disable_ipv6
}

# As at boot. Most images have no setting for the network, and then the program need not run.
apply_sysctl_files() {
  local file text
  for file in /{etc,run,usr/local/lib,usr/lib,lib}/sysctl.d/*.conf; do
    [[ -f $file ]] && slurp text <"$file" && [[ $'\n'$text =~ $'\n'[[:blank:]]*-?/?net[./] ]] || continue
    : >"$RUN/sysctls"
    PATH=/usr/lib/systemd:/lib/systemd systemd-sysctl --prefix=/net
    break
  done
  return 0
}

# udev has not heard of the links that were there before it.
announce_links() {
  local file
  for file in /sys/class/net/*/uevent; do echo add >"$file"; done
}

# udev_forgets PATH...: what udev has logged of these files so far is about earlier versions of them.
udev_forgets() { printf '<7>changed %s\n' "$@" >>$RUN/udev.log; }

# await_udev INDEX...: until it has dealt with these links, and with all else.
await_udev() {
  local index ticks=$((200 * PATIENCE))
  [[ $UDEV ]] || return 0
  for index; do
    until [[ -e /run/udev/data/n$index && ! -e /run/udev/queue ]]; do
      pause
      (((ticks -= TICKS) > 0)) || { echo 'udev did not take up a link'; return 1; }
    done
  done
}

# Tunnel modules of the host's kernel put links into every namespace, and those cannot be deleted.
hide_kernel_links() {
  local path names=()
  for path in /sys/class/net/*/ifindex; do
    path=${path%/*}
    [[ $path == */lo ]] || names+=("${path##*/}")
  done
  ((${#names[@]})) || return 0
  echo "${names[*]}"
  mkdir -p /run/systemd/network
  printf '[Match]\nName=%s\n[Link]\nUnmanaged=yes\n' "${names[*]}" >/run/systemd/network/000-netproof-kernel-links.network
}

# in_new_netns NETNS COMMAND...
in_new_netns() {
  make_folders "$RUN/$1" || return
  : >"$RUN/$1/ns" && unshare --net="$RUN/$1/ns" "${@:2}"
}

new_peer_netns() {
  in_new_netns "$1" bash -c "$(declare -f reset_sysctls); reset_sysctls; cd /proc/sys/net/ipv6/conf
    echo 0 >default/accept_dad; echo 0 >default/accept_ra; echo 1 >all/keep_addr_on_down"
}

# end_peer NETNS: with its daemons, whatever commands left running there, its files and its logs.
end_peer() {
  local name path fd
  for path in /proc/[0-9]*/ns/net; do
    [[ $path -ef $RUN/$1/ns ]] && kill -KILL "${path//[^0-9]/}"
  done
  for name in "${!PID[@]}"; do [[ $name != *".$1" ]] || end "$name" KILL; done
  for name in "${!STREAM[@]}"; do
    [[ $name == *".$1" ]] || continue
    fd=${STREAM[$name]}
    exec {fd}<&-
    unset "STREAM[$name]"
  done
  [[ ! $CLOCK ]] || forget_netns "$RUN/$1/ns"
  umount --no-canonicalize --lazy "$RUN/$1/ns" 2>&1 && rm -rf "${RUN:?}/$1" 2>&1
} 2>/dev/null

# Sets NAME to what the machine's link with that index is called now.
find_link() {
  local file index
  for file in /sys/class/net/*/ifindex; do
    read -r index <"$file" && [[ $index == "$1" ]] && NAME=${file%/*} && NAME=${NAME##*/} && return
  done
  return 1
}

# print_name INDEX
print_name() { ! find_link "$1" || printf %s "$NAME"; }

# await_carrier INDEX 0|1: a link that is down has no carrier to wait for.
await_carrier() {
  local carrier
  find_link "$1" || return 0
  while read -r carrier 2>/dev/null <"/sys/class/net/$NAME/carrier" && [[ $carrier != "$2" ]]; do pause; done
}

# park_nic PCI_ADDRESS NAME: waits for a NIC that was plugged in, prints its index, and puts it out of sight.
park_nic() {
  local found
  until found=(/sys/bus/pci/devices/"$1"/virtio*/net/*/ifindex) && ((${#found[@]})); do pause; done
  print_file "$found"
  found=${found%/*}
  ip link set dev "${found##*/}" netns "$RUN/parked/ns" name "$2" || return
  # udev has seen it without the scenario's files, and may have given it names that those would not.
  found=$(at parked ip link show dev "$2")
  while [[ $found =~ altname\ ([^[:space:]]+)(.*) ]]; do
    echo "link property del dev $2 altname ${BASH_REMATCH[1]}"
    found=${BASH_REMATCH[2]}
  done | at parked ip -batch -
}

# start_dnsmasq NETNS
start_dnsmasq() {
  follow "dnsmasq.$1" "$RUN/$1/dnsmasq.log"
  clocked $((2 * ${1#peer} + 1)) exec nsenter --net="$RUN/$1/ns" dnsmasq --no-daemon --conf-file="$RUN/$1/dnsmasq.conf" >>"$RUN/$1/dnsmasq.log" 2>&1 &
  PID[dnsmasq.$1]=$!
}

# start_peer_networkd NETNS: it has a name, a machine id, files and state of its own, and sees no udev and no bus.
start_peer_networkd() {
  local home=$RUN/$1 demote=() caps=+net_admin,+net_bind_service,+net_raw
  # Left to step down by itself, it would ask for capabilities that a container does not have.
  [[ $ONE_USER ]] || demote=(setpriv --reuid=systemd-network --regid=systemd-network --clear-groups --inh-caps=$caps --ambient-caps=$caps)
  mkdir -p "$home"/{network,run/netif,empty,storage} /var/lib/systemd/network /run/{dbus,systemd}
  echo netproof >"$home/run/container"
  [[ $ONE_USER ]] || chown -R systemd-network: "$home"/{run/netif,storage}
  echo "6e657470726f6f66000000000001$(printf %04x "${1#peer}")" >"$home/machine-id"
  {
    printf '%s %s none bind\n' "$home/network" /etc/systemd/network "$home/run" /run/systemd "$home/machine-id" \
      /etc/machine-id "$home/storage" /var/lib/systemd/network "$home/empty" /run/dbus
    for folder in /{usr/local/lib,usr/lib,lib}/systemd/network /{etc,usr/lib}/systemd/networkd.conf.d; do
      [[ -d $folder ]] && echo "$home/empty $folder none bind"
    done
    [[ -f /etc/systemd/networkd.conf ]] && echo '/dev/null /etc/systemd/networkd.conf none bind'
  } >"$home/fstab"
  follow "networkd.$1" "$home/log"
  # With the newer mount API, sysfs is first mounted writable, which a user namespace is refused.
  LIBMOUNT_FORCE_MOUNT2=always clocked $((2 * ${1#peer} + 2)) verbosely nsenter --net="$home/ns" unshare --mount --uts bash -c \
    'mount --all --fstab "$1" && mount -t sysfs -o ro peer /sys && { hostname peer; exec "${@:2}"; }' - "$home/fstab" "${demote[@]}" "$NETWORKD" \
    >>"$home/log" 2>&1 &
  PID[networkd.$1]=$!
}

# give_storage NETNS: from systemd 256, a DHCP server starts only once it has somewhere to keep its leases.
give_storage() {
  local enter=() tries=200
  [[ $1 == main ]] || enter=(nsenter --target "${PID[networkd.$1]}" --net --mount)
  mkdir -p /var/lib/systemd/network
  [[ $ONE_USER ]] || chown systemd-network: /var/lib/systemd/network
  until await_idle 1000 && "${enter[@]}" networkctl persistent-storage yes 2>$RUN/stderr; do
    ((tries--)) || { print_file $RUN/stderr; return 1; }
    pause
  done
}
