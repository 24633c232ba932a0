# Makes a throwaway runner ready for netproof, and names the cache of its images.
set -euo pipefail
root=$(cd "$(dirname "$0")/../../.." && pwd)

if [[ $(sysctl -n kernel.apparmor_restrict_unprivileged_userns 2>/dev/null) == 1 ]]; then
  echo 'Allowing user namespaces on this runner'
  sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
fi
if [[ -e /dev/kvm && ! -w /dev/kvm ]]; then
  echo 'Allowing KVM on this runner'
  sudo chmod 666 /dev/kvm
fi
node "$root/harness/bin.js" doctor --install

# Debian testing moves on, so its image is kept for a week at most.
week=$([[ ${SYSTEMD:-} != *testing* ]] || date +%G-%V)
recipes=$({ cat "$root"/images/*.ts; echo "${SYSTEMD:-}$week"; } | sha256sum)
echo "key=netproof-$(uname -m)-${recipes:0:16}" >>"$GITHUB_OUTPUT"
