#!/bin/busybox sh
# The VM's first process: lays a tmpfs over the read-only root and hands over to boot.sh.
set -e
/bin/busybox --install -s /bin
mkdir -p /proc /dev /lower /top /root /etc/modprobe.d
mount -t proc proc /proc
mount -t devtmpfs dev /dev
modprobe -a crc32c_generic virtio_blk erofs overlay virtio_net veth
grep -q netproof=cold /proc/cmdline && cold=1
if [ ! "$cold" ]; then
  # These modules would each make a link of their own. The tunnel modules are told on the kernel's command line.
  printf 'options %s\n' 'bonding max_bonds=0' 'dummy numdummies=0' 'ifb numifbs=0' >/etc/modprobe.d/no-links.conf
  # Loaded now, they are part of the snapshot. Any other is loaded when the kernel asks for it.
  modprobe -a bridge 8021q bonding dummy macvlan ipvlan vrf vxlan tun ipip sit ip_gre ip6_gre ip6_tunnel ip_vti ip6_vti \
    wireguard nf_tables
  # The kernel never asks for this one, which networkd 247 masquerades with. On a real machine, systemd loads it at boot.
  modprobe ip_tables
  # networkd waits while these load. Under emulation that can outlast the 25 s that it gives its other requests.
  modprobe -a nft_chain_nat nft_masq nft_nat nft_fib_ipv4 nft_fib_ipv6 iptable_nat xt_MASQUERADE
fi

mount -t erofs -o ro /dev/vda /lower
mount -t tmpfs -o mode=755 top /top
mkdir /top/upper /top/work
mount -t overlay -o lowerdir=/lower,upperdir=/top/upper,workdir=/top/work root /root
mkdir -p /root/.netproof/image /root/dev /root/proc /root/run
mount --bind /lower /root/.netproof/image
cp -a /bin /lib /etc /root/.netproof/
printf '#!/.netproof/bin/busybox sh\nexec /.netproof/bin/busybox chroot /.netproof /bin/modprobe "$@"\n' >/root/.netproof/modprobe
if [ "$cold" ]; then
  # The image and the scenario say which modules are loaded, and how. That takes the real modprobe.
  cp -a /kmod /root/.netproof/
  printf '#!/.netproof/bin/busybox sh\nk=/.netproof/kmod\nexec $k/ld-* --inhibit-cache --library-path $k $k/modprobe "$@"\n' >/root/.netproof/modprobe
  chroot /root /.netproof/bin/busybox sh -c 'b=/.netproof/bin/busybox; $b mkdir -p /lib/modules
    $b ln -s /.netproof/lib/modules/* /lib/modules/; [ -e /sbin/modprobe ] || $b ln -s /.netproof/modprobe /sbin/'
fi
chmod +x /root/.netproof/modprobe
cp /agent.sh /boot.sh /root/.netproof/
echo /.netproof/modprobe >/proc/sys/kernel/modprobe
hostname netproof
mount -t tmpfs -o mode=755 run /root/run
mount --move /dev /root/dev
mount --move /proc /root/proc
exec switch_root /root /bin/bash /.netproof/boot.sh vm
