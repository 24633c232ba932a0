# The first process of a VM that stays up. It runs no init and no networkd, only one sandbox of namespaces after another.
TICK=0.030 PATIENCE=50

# A module that a sandbox has the kernel load would outlast it, so all that networkd can ask for are loaded first.
await_boot() {
  mount -t sysfs sysfs /sys && make_folders $RUN && chmod 666 /dev/net/tun || return
  /.netproof/modprobe -a geneve macsec macvtap ipvtap ifb nlmon xfrm_interface l2tp_eth l2tp_ip l2tp_ip6 vcan vxcan \
    sch_{netem,tbf,pie,fq_pie,sfb,sfq,cake,codel,drr,ets,qfq,gred,fq,hhf,htb,multiq,ingress} tcp_{bbr,dctcp,htcp,vegas,westwood} || return
  # Only a real root may exceed this, as networkd does on a machine.
  echo 134217728 >/proc/sys/net/core/rmem_max
  cd /.netproof/image
}

# All that a sandbox without privileges can change for good: the modules, and the marks that a fault of the kernel leaves.
print_kernel() {
  local text
  echo /sys/module/*
  print_file /proc/sys/kernel/tainted
  slurp text </proc/meminfo
  [[ $text =~ MemAvailable:\ +([0-9]+) ]] && ((BASH_REMATCH[1] > 150000)) || echo 'short of memory'
}

# host_sandbox: lends the channel to a sandbox until that ends. The host has put its command into SANDBOX.
host_sandbox() (
  exec <&"$INPUT" {INPUT}<&- {SILENT}<&-
  [[ ! -f $RUN/agent.so ]] || exec 3<$RUN/agent.so 4<$RUN/preload.so
  IN_VM=1 exec "${SANDBOX[@]}"
)
