import type { Shell } from './shell.ts';

/** Gives a machine that has not booted yet its identity. */
export async function install(shell: Shell, machineId: string): Promise<void> {
  await shell.greeted();
  await shell.must(
    `echo ${machineId} >/etc/machine-id`,
    // A lease can change only a name that is not in this file.
    'rm -f /etc/hostname; hostname netproof',
    // An image with cloud-init would look for a data source.
    'for unit in /lib/systemd/system/cloud-*; do [[ ! -f $unit ]] || ln -sf /dev/null /etc/systemd/system/$(basename $unit); done',
  );
}

/** Lets the image's init start, and waits until the system is up. */
export async function boot(shell: Shell): Promise<void> {
  await shell.must(
    'echo >/run/reference/boot',
    'until [[ -S /run/systemd/private ]]; do sleep 0.3; done',
    'until [[ -L /run/systemd/units/invocation:systemd-udevd.service ]]; do sleep 0.3; done',
    // In a container, the boot's own trigger gives up at the first device that belongs to the host.
    '[[ -w /sys/devices ]] || udevadm trigger --action=add --subsystem-match=net',
    'until [[ -L /run/systemd/units/invocation:dbus.service ]]; do sleep 1; done',
    'until systemctl is-active --quiet multi-user.target; do sleep 1; done',
  );
}
