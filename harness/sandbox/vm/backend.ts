import { MachineError } from '../../support/errors.ts';
import { requireTools } from '../../support/host/packages.ts';
import { progress } from '../../support/host/processes.ts';
import type { Root } from '../image/image.ts';
import { missingInVm } from '../kernel-features.ts';
import { type Backend, type Hardware, makeSandbox, type Roots, type Sandbox } from '../sandbox.ts';
import { requireVmPossible, whyNeverVm } from './availability.ts';
import { plugRoots } from './disks.ts';
import type { Monitor } from './monitor.ts';
import { QEMU } from './qemu-options.ts';
import { restore } from './snapshot.ts';
import { virtualTime } from './virtual-time.ts';

/** The PCI slots that are free, two to a cable. */
const [FIRST_SLOT, CABLES] = [8, 12];

/** A cable is one of QEMU's hubs with a NIC on two of its ports. It leads nowhere else. */
function hardwareOf(monitor: Monitor): Hardware {
  return {
    async plug(cable, macs) {
      if (cable >= CABLES) throw new MachineError(`the VM has room for ${CABLES} links that are real NICs`);
      const plugEnd = async (end: 0 | 1) => {
        const [id, slot] = [`nic${cable}-${end}`, (FIRST_SLOT + 2 * cable + end).toString(16).padStart(2, '0')];
        await monitor.send('netdev_add', { type: 'hubport', id: `to-${id}`, hubid: cable });
        await monitor.send('device_add', {
          driver: 'virtio-net-pci',
          id,
          netdev: `to-${id}`,
          mac: macs[end],
          addr: slot,
          romfile: '',
          // An 802.3ad bond does not use a port that tells no speed.
          speed: 1000,
          duplex: 'full',
        });
        return `0000:00:${slot}.0`;
      };
      // Without a port that always takes frames, a NIC that is down would hold up those of the other end for good.
      await monitor.send('netdev_add', { type: 'hubport', id: `drain${cable}`, hubid: cable });
      return [await plugEnd(0), await plugEnd(1)];
    },
    async setCarrier(cable, up) {
      for (const end of [1, 0]) await monitor.send('set_link', { name: `nic${cable}-${end}`, up });
    },
  };
}

async function start(root: Root, virtual = false, roots: Roots = new Map(), cold = false): Promise<Sandbox> {
  const qemu = await restore(root, { resident: false, virtual, cold });
  const channel = qemu.connect();
  try {
    await channel.must('reseed the VM', ['reseed']);
    await plugRoots(qemu.monitor, channel, roots);
  } catch (error) {
    await qemu.kill();
    throw error;
  }
  return makeSandbox(channel, qemu.kill, {
    hardware: hardwareOf(qemu.monitor),
    hasLibraries: true,
    ...(virtual && { time: virtualTime(channel) }),
  });
}

export const vm: Backend = {
  name: 'vm',
  provides: ['units', 'accounts', 'drivers', 'kernel', 'hardware', 'boot'],
  tools: () => (whyNeverVm() ? [] : [QEMU, 'mkfs.erofs']),
  async check() {
    requireVmPossible();
    requireTools(vm.tools(), 'the VM backend');
  },
  canEscape: async () => false,
  lacks: async (features) => missingInVm(features),
  start,
};

/** Whether `images build` is to make snapshots. `--vm` insists, and `--all` does without where there can be no VM. */
export async function wantsSnapshots(insists = false, all = false): Promise<boolean> {
  const never = !insists && whyNeverVm();
  if (all && never) progress(`leaving out the VM's kernel and snapshots, since ${never}`);
  const wanted = insists || (all && !never);
  if (wanted) await vm.check();
  return wanted;
}
