# The least that can be done: start networkd in fresh namespaces, wait for "configured", dump the tables.
# It runs in the image's folder, and takes the .network file's text.
set -e
mount -t tmpfs floor run
mkdir -p run/systemd/{netif,network}
printf %s "$1" >run/systemd/network/10-eth0.network
echo 6e657470726f6f660000000000000001 >run/machine-id
mount --no-canonicalize --bind run/machine-id etc/machine-id
mount -t proc proc proc
mount -t sysfs -o ro sysfs sys
echo 0 >/proc/sys/net/ipv6/conf/default/accept_dad
ip link add eth0 type veth peer name far
ip link set far up
exec 3<> <(:)
chroot . /usr/lib/systemd/systemd-networkd 2>/dev/null &
until [[ -e run/systemd/netif/links/3 && $(<run/systemd/netif/links/3) == *ADMIN_STATE=configured* ]]; do
  kill -0 $!
  read -r -t 0.001 -u 3 _ || :
done
ip -json link
ip -json address
ip -json route show table all
