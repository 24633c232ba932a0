# Work that takes a system call or two. native/calls.h has each as a builtin, which saves starting a program.
make_folders() { mkdir -p "$@"; }

remove_files() { rm -f "$@"; }

# make_link TARGET PATH
make_link() { ln -s "$1" "$2"; }

# copy_in DESCRIPTOR PATH
copy_in() { cat <&"$1" >"$2"; }

# mount_one SOURCE TARGET TYPE OPTIONS
mount_one() { mount --no-canonicalize -t "$3" -o "$4" "$1" "$2"; }

# mount_all FSTAB
mount_all() { mount --no-canonicalize --all --fstab "$1"; }

# Makes the working folder the root, and names the machine.
move_in() {
  ! type hostname &>/dev/null || hostname netproof
  pivot_root . . && hash -r && umount --no-canonicalize --lazy .
}

raise_loopback() { ip link set lo up; }

# Every restore of a VM would draw the same MACs and ports, which would then pass for fixed. 0x5207 is RNDRESEEDCRNG.
reseed() { perl -e 'open F, "</dev/urandom"; ioctl F, 0x5207, 0' 2>/dev/null || :; }

# load_calls LIBRARY
load_calls() {
  local names=(make_folders remove_files make_link copy_in mount_one mount_all move_in raise_loopback reseed)
  enable -f "$1" "${names[@]}" 2>/dev/null && unset -f "${names[@]}"
  return 0
}
