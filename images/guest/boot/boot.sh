# Becomes systemd, in a container or a VM. Arguments: "vm", or "container" and the agent, which then keeps our standard
# input and output.

if [[ $1 == container ]]; then
  # networkd's sysctls need /proc/sys/net, and udev runs only with /sys writable. What is shared with the host stays read-only.
  mount --bind /proc/sys/net /proc/sys/net && mount -o remount,bind,rw /proc/sys/net && mount -o remount,rw /sys || exit
  for folder in /sys/{kernel,module,power,bus}; do
    [[ -d $folder ]] && mount --rbind -o ro "$folder" "$folder"
  done
  umount --lazy /sys/fs/cgroup /etc/hostname 2>/dev/null
  mount -t cgroup2 cgroup2 /sys/fs/cgroup || exit
fi

units=/etc/systemd/system

# Cuts the boot down to what networkd meets: udev, the journal and the bus. Nothing that the image enabled is started,
# so neither is cloud-init.
cut_boot() {
  local ready='ExecStart=/bin/touch /run/netproof/ready'
  local early='systemd-udevd-control.socket systemd-udevd-kernel.socket systemd-udevd.service systemd-journald.service dbus.socket'
  rm -rf /{etc,lib,usr/lib,usr/local/lib}/systemd/{system/*.{wants,requires},system-generators}
  keep_network_rules
  echo '[Unit]
Wants=netproof.service' >$units/netproof.target
  [[ $1 == vm ]] && ready='ExecStart=/bin/bash -c "exec bash /.netproof/agent.sh <>/dev/vport0p1 >&0"'
  echo "[Unit]
Wants=$early dbus.service
After=$early dbus.service
# Naming them keeps them loaded, so that a restored VM has that behind it.
Before=systemd-networkd.service systemd-networkd.socket
[Service]
StandardError=kmsg+console
$ready" >$units/netproof.service
  target=--unit=netproof.target
}

# Leaves the image's boot whole, but for cloud-init and for what only takes time: login prompts, two caches, and udev's
# look at the devices that no NIC hangs on. networkd is enabled, as an administrator would.
keep_boot() {
  local unit
  rm -f /{etc,lib,usr/lib,usr/local/lib}/systemd/system-generators/{cloud-init,systemd-getty}-generator
  for unit in /{etc,lib,usr/lib,usr/local/lib}/systemd/system/{cloud-*.{service,socket,target},getty.targe[t],{ldconfig,systemd-journal-catalog-update}.servic[e]}; do
    ln -sf /dev/null "$units/${unit##*/}"
  done
  mkdir -p $units/systemd-udev-trigger.service.d
  printf '%s\n' '[Service]' ExecStart= "ExecStart=udevadm trigger --action=add $(echo --subsystem-match={pci,virtio,net})" \
    >$units/systemd-udev-trigger.service.d/netproof.conf
  SYSTEMD_OFFLINE=1 systemctl --quiet enable systemd-networkd.service
  # The steps of `before` come between the boot and networkd's start.
  for unit in /{lib,usr/lib,usr/local/lib}/systemd/system/systemd-networkd{.service,*.socket}; do
    mkdir -p "$units/${unit##*/}.d"
    printf '[Unit]\nConditionPathExists=/run/netproof/networkd-may-start\n' >"$units/${unit##*/}.d/netproof-start.conf"
  done
}

# Starts the agent, and waits until that has put the scenario in place: see cold-boot.sh.
await_scenario() {
  mount -t sysfs sysfs /sys && mkfifo /run/netproof/boot && ln -s /proc/self/fd /dev/fd || exit
  until [[ -e /dev/vport0p1 ]]; do :; done
  setsid bash /.netproof/agent.sh <>/dev/vport0p1 >&0 &
  read -r _ </run/netproof/boot
}

mkdir -p $units/systemd-{networkd,udevd,journald}.service.d /run/netproof/main /run/udev/rules.d /etc/systemd/network
[[ $1 == vm ]] && flags=$(</proc/cmdline)
[[ $flags == *netproof=virtual* ]] && keep_busy
if [[ $flags == *netproof=cold* ]]; then keep_boot; else cut_boot "$1"; fi
# With its alias, a call on the bus would start a networkd that the scenario has stopped.
rm -f /etc/hostname /etc/fstab $units/dbus-org.freedesktop.network1.service

# The log goes to a file: the journal takes it in later, and drops lines when there are many.
# A crash must be seen, not mended by a restart. The socket may still start it again, and systemd then forgets how it ended.
echo '[Unit]
StartLimitIntervalSec=0
[Service]
Environment=SYSTEMD_LOG_LEVEL=debug SYSTEMD_LOG_TARGET=console-prefixed
EnvironmentFile=-/run/netproof/main/environment
EnvironmentFile=-/run/netproof/cards/environment
ReadWritePaths=-/run/netproof/clock
StandardError=append:/run/netproof/main/log
ExecStopPost=+/bin/sh -c "echo $$SERVICE_RESULT $$EXIT_CODE $$EXIT_STATUS >>/run/netproof/main/endings"
Restart=no' >$units/systemd-networkd.service.d/netproof.conf
echo '[Service]
Environment=SYSTEMD_LOG_TARGET=console-prefixed
EnvironmentFile=-/run/netproof/cards/environment
StandardError=append:/run/netproof/udev.log' >$units/systemd-udevd.service.d/netproof.conf
for name in networkd udevd journald; do
  printf '[Service]\nWatchdogSec=0\n' >$units/systemd-$name.service.d/watchdog.conf
done

[[ $1 == vm ]] || { bash -c "$2" netproof-agent <&0 & exec </dev/null >&2; }
[[ $flags != *netproof=cold* ]] || await_scenario
for init in /usr/local/lib /usr/lib /lib; do
  [[ -x $init/systemd/systemd ]] && exec $init/systemd/systemd $target --show-status=false
done
echo 'the image has no systemd' >&2
