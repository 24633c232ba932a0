# Makes a throwaway runner ready for netproof, and names the cache of its images.
set -euo pipefail
root=$(cd "$(dirname "$0")/../../.." && pwd)

if [[ $(sysctl -n kernel.apparmor_restrict_unprivileged_userns 2>/dev/null) == 1 ]]; then
  echo 'Allowing user namespaces on this runner'
  sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
fi
node "$root/harness/bin.js" doctor --install

# Installing QEMU has udev apply its rules again, which would undo a chmod.
if [[ -e /dev/kvm && ! -w /dev/kvm ]]; then
  echo 'Allowing KVM on this runner'
  echo 'KERNEL=="kvm", GROUP="kvm", MODE="0666"' | sudo tee /etc/udev/rules.d/99-netproof-kvm.rules >/dev/null
  { sudo udevadm control --reload && sudo udevadm trigger --settle --name-match=kvm; } ||
    echo 'udev did not apply the rule, so QEMU will emulate'
fi

# Debian testing moves on, so its image is kept for a week at most.
week=$([[ ${SYSTEMD:-} != *testing* ]] || date +%G-%V)
recipes=$({ cat "$root"/images/*.ts; echo "${SYSTEMD:-}$week"; } | sha256sum)
echo "key=netproof-$(uname -m)-${recipes:0:16}" >>"$GITHUB_OUTPUT"
