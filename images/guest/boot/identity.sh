# Makes any root file system the same machine, with no network configuration of its own.
export PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin
shopt -s nullglob
umask 022

own=(/etc/systemd/network/* /etc/netplan/*)
for file in /etc/{machine-id,resolv.conf}; do
  [[ -L $file ]] && own+=("$file")
done
((${#own[@]} == 0)) || rm -rf "${own[@]}"
echo 6e657470726f6f660000000000000001 >/etc/machine-id
: >/etc/resolv.conf
