# Becomes systemd, in a container or a VM, after cutting the boot down to what networkd meets: udev, the journal and
# the bus. Nothing that the image enabled is started, so neither is cloud-init. 
# Arguments: "vm", or "container" and the agent, which then keeps our standard input and output.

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
# With its alias, a call on the bus would start a networkd that the scenario has stopped.
rm -rf /etc/hostname /etc/fstab $units/dbus-org.freedesktop.network1.service \
  /{etc,lib,usr/lib,usr/local/lib}/systemd/{system/*.{wants,requires},system-generators}
mkdir -p $units/systemd-{networkd,udevd,journald}.service.d /run/netproof/main /run/udev/rules.d /etc/systemd/network
keep_network_rules
[[ $1 == vm && $(</proc/cmdline) == *netproof=virtual* ]] && keep_busy

echo '[Unit]
Wants=netproof.service' >$units/netproof.target

ready='ExecStart=/bin/touch /run/netproof/ready'
[[ $1 == vm ]] && ready='ExecStart=/bin/bash -c "exec bash /.netproof/agent.sh <>/dev/vport0p1 >&0"'
early='systemd-udevd-control.socket systemd-udevd-kernel.socket systemd-udevd.service systemd-journald.service dbus.socket'
echo "[Unit]
Wants=$early dbus.service
After=$early dbus.service
# Naming them keeps them loaded, so that a restored VM has that behind it.
Before=systemd-networkd.service systemd-networkd.socket
[Service]
StandardError=kmsg+console
$ready" >$units/netproof.service

# The log goes to a file: the journal takes it in later, and drops lines when there are many.
# A crash must be seen, not mended by a restart. The socket may still start it again, and systemd then forgets how it ended.
echo '[Unit]
StartLimitIntervalSec=0
[Service]
Environment=SYSTEMD_LOG_LEVEL=debug SYSTEMD_LOG_TARGET=console-prefixed
EnvironmentFile=-/run/netproof/main/environment
ReadWritePaths=-/run/netproof/clock
StandardError=append:/run/netproof/main/log
ExecStopPost=+/bin/sh -c "echo $$SERVICE_RESULT $$EXIT_CODE $$EXIT_STATUS >>/run/netproof/main/endings"
Restart=no' >$units/systemd-networkd.service.d/netproof.conf
for name in networkd udevd journald; do
  printf '[Service]\nWatchdogSec=0\n' >$units/systemd-$name.service.d/watchdog.conf
done

[[ $1 == vm ]] || { bash -c "$2" netproof-agent <&0 & exec </dev/null >&2; }
for init in /usr/local/lib /usr/lib /lib; do
  [[ -x $init/systemd/systemd ]] && exec $init/systemd/systemd --unit=netproof.target --show-status=false
done
echo 'the image has no systemd' >&2
