# Runs in fresh namespaces with the host's tools, in the image's folder. Builds a throwaway root and moves into it.
# Arguments: "image" or "host", the mode of /sys, the script to become, and the name and path of each further root.
# Descriptors 3 and 4 may hold the libraries.
set -e
top=/tmp
root=$top/root

[[ ! -f /dev/fd/3 ]] || load_calls /dev/fd/3
# These are opened first, since they may be under $top.
declare -A further
for ((name = 4, path = 5; path <= $#; name += 2, path += 2)); do
  exec {folder}<"${!path}"
  further[${!name}]=$folder
done
mount_one netproof $top tmpfs size=1g,mode=755
# Mount points are made in the upper layer, so that no link in an image can lead them elsewhere.
make_folders $root $top/work $top/upper/{dev/{net,pts,shm},proc,sys,tmp,run/{netproof/main,systemd/netif,udev/rules.d},etc/systemd/network}
if [[ -f /dev/fd/3 ]]; then
  copy_in 3 $top/upper/run/netproof/agent.so
  copy_in 4 $top/upper/run/netproof/preload.so
fi
# Through these, the sandbox could write to the files outside.
exec 3<&- 4<&-

if [[ $1 == host ]]; then
  # Only programs and libraries come from the host. Its /etc and /run are never seen, and the folders under /usr
  # that can hold network configuration are covered by empty ones.
  mount --bind $top/upper $root
  make_folders $root/{var/lib,root,etc/alternatives}
  for name in usr bin sbin lib lib64; do
    if [[ -L /$name ]]; then
      cp -P /$name $root/
    elif [[ -d /$name ]]; then
      make_folders $root/$name $top/$name/{upper,work}
      [[ $name != usr ]] || make_folders $top/usr/upper/{local,lib/systemd/network}
      # An overlay is refused where something is mounted below the folder.
      mount -t overlay -o lowerdir=/$name,upperdir=$top/$name/upper,workdir=$top/$name/work,userxattr netproof $root/$name 2>/dev/null ||
        mount --rbind -o ro /$name $root/$name
    fi
  done
  for folder in $root/usr/local $root/{usr/,}lib/{systemd/network,systemd/networkd.conf.d,sysctl.d}; do
    [[ ! -d $folder ]] || echo "netproof $folder tmpfs mode=755"
  done >$top/fstab
  [[ ! -f $root/usr/lib/systemd/networkd.conf ]] || echo "/dev/null $root/usr/lib/systemd/networkd.conf none bind" >>$top/fstab
  [[ ! -d /etc/alternatives ]] || mount --bind -o ro /etc/alternatives $root/etc/alternatives
  # Of its configuration for networkd and udev, only systemd's own default policy for links is kept.
  cp /etc/{os-release,protocols,services} $root/etc/ 2>/dev/null || :
  cp /lib/systemd/network/99-default.link $top/ 2>/dev/null || :
else
  echo "netproof $root overlay lowerdir=.,upperdir=$top/upper,workdir=$top/work,userxattr" >$top/fstab
fi

{
  echo "proc $root/proc proc defaults"
  echo "sysfs $root/sys sysfs $2"
  echo "devpts $root/dev/pts devpts ptmxmode=666"
  for node in null zero full random urandom tty net/tun; do
    [[ -e /dev/$node ]] || continue
    : >$top/upper/dev/$node
    echo "/dev/$node $root/dev/$node none bind"
  done
  # An emulator would translate each copy afresh. The resident VM's own are root's, so the sandbox cannot write to them.
  for library in ${IN_VM:+/run/netproof/*.so}; do [[ ! -f $library ]] || echo "$library $root$library none bind"; done
} >>$top/fstab
# umount will not work for a user other than root without an fstab.
: >$top/upper/etc/fstab
for link in fd=/proc/self/fd ptmx=pts/ptmx stdin=fd/0 stdout=fd/1 stderr=fd/2; do make_link "${link#*=}" "$top/upper/dev/${link%=*}"; done
mount_all $top/fstab
# An overlay with no upper layer cannot be made writable, as a bind mount can.
for name in "${!further[@]}"; do
  folder=${further[$name]}
  make_folders $top/empty "$root/run/netproof/roots/$name"
  mount_one netproof "$root/run/netproof/roots/$name" overlay lowerdir=/proc/self/fd/$folder:$top/empty,userxattr
  exec {folder}<&-
done
[[ ! -f $top/99-default.link ]] || cp $top/99-default.link $root/lib/systemd/network/

cd $root
move_in
cd /
exec bash --norc -c "$3" netproof-agent
