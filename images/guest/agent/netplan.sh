# Runs the netplan of another root on this machine. The host sends this file when a step asks for that.
NETPLAN=$RUN/netplan

# Runs in a mount namespace of its own. Arguments: the root, the folder to work in, and the script to run inside.
enter_netplan() {
  local root=$2/root path
  mount -t overlay -o "lowerdir=$1,upperdir=$2/upper,workdir=$2/work,userxattr" netproof "$root" || return
  for path in /run /sys /proc /dev /etc/netplan; do mkdir -p "$root$path" && mount --rbind $path "$root$path" || return; done
  # netplan gives its files to networkd's group, by name.
  cp --remove-destination /etc/{passwd,group} "$root/etc/" && exec chroot "$root" bash -c "$3"
}

# netplan_apply ROOT SET_UP: netplan calls the machine's own tools, as it would if it were installed there.
netplan_apply() {
  local tool
  rm -rf "$NETPLAN" && make_folders "$NETPLAN"/{bin,root,upper,work} /etc/netplan || return
  for tool in systemctl udevadm networkctl ip; do
    printf '#!/bin/sh\nPATH=%s exec nsenter --mount=/proc/%s/ns/mnt %s "$@"\n' "$PATH" $$ $tool >"$NETPLAN/bin/$tool"
  done
  chmod 755 "$NETPLAN"/bin/* &&
    unshare --mount bash -c "$(declare -f enter_netplan)"'; enter_netplan "$@"' - "$1" "$NETPLAN" \
      "set_up() { $2
      }; set_up && PATH=$NETPLAN/bin:\$PATH LC_ALL=C.UTF-8 netplan apply"
}
