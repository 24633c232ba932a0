# What differs from with-systemd.sh in a VM that boots only once the scenario's files and links are in place.
UDEV= NEVER_FAST_DAD=1

await_boot() { :; }

# The boot does this itself.
apply_sysctl_files() {
  [[ ! $UDEV ]] || PATH=/usr/lib/systemd:/lib/systemd systemd-sysctl --prefix=/net || :
}

# Lets the first process become systemd, and waits for the default target: see boot.sh.
boot() {
  [[ ! $UDEV ]] || return 0
  echo >$RUN/boot
  until [[ $(systemctl is-system-running --wait 2>/dev/null) == @(running|degraded|maintenance) ]]; do pause 0.5; done
  udevadm settle
  UDEV=1
}

start_networkd() {
  : >$RUN/networkd-may-start
  if [[ $UDEV ]]; then run_networkd systemctl start systemd-networkd.service; else run_networkd boot; fi
}
