import { join } from 'node:path';
import { MachineError } from '../../support/errors.ts';
import { runTool } from '../../support/host/processes.ts';
import { quote } from '../../support/text.ts';
import type { Channel } from '../channel.ts';
import { cached, digest, entryFolder } from '../image/cache.ts';
import type { Root } from '../image/image.ts';
import { type Roots, rootFolder } from '../sandbox.ts';
import type { Monitor } from './monitor.ts';
import { removeStale } from './snapshot.ts';

/** The PCI slots between the devices of a snapshot and the NICs. */
const SLOTS = ['04', '05', '06', '07'];

const FILE = 'root.erofs';

/** `flavour` tells apart the roots of one image. */
async function diskOf(root: Root, flavour: string): Promise<string> {
  const entry = entryFolder('vm', `${root.name}-${flavour}.${digest(root.id)}`);
  const { folder } = await cached(entry, `the disk of ${root.name}`, async (draft) => {
    await runTool(['mkfs.erofs', '--all-root', '-x-1', join(draft, FILE), root.path]);
    await removeStale(root.name, flavour);
  });
  return join(folder, FILE);
}

/** Plugs each further root into a running VM as a read-only disk, and mounts it. */
export async function plugRoots(monitor: Monitor, channel: Channel, roots: Roots): Promise<void> {
  if (roots.size > SLOTS.length) throw new MachineError(`the VM has room for ${SLOTS.length} further images`);
  for (const [index, [name, root]] of [...roots].entries()) {
    const [id, slot, folder] = [`root${index}`, SLOTS[index], quote(rootFolder(name))];
    const file = {
      driver: 'file',
      filename: await diskOf(root, name === root.name ? 'disk' : 'renderers'),
      locking: 'off',
    };
    await monitor.send('blockdev-add', { driver: 'raw', 'node-name': id, 'read-only': true, file });
    await monitor.send('device_add', { driver: 'virtio-blk-pci', drive: id, addr: slot });
    const found = `disks=(/sys/bus/pci/devices/0000:00:${slot}.0/virtio*/block/*)`;
    await channel.must(`mount ${name}`, [
      `make_folders ${folder}`,
      // The kernel shows a disk a little before it can be opened.
      `until ${found} && [[ $disks ]] && : 2>/dev/null </dev/\${disks##*/}; do pause; done`,
      `mount_one /dev/\${disks##*/} ${folder} erofs ro`,
    ]);
  }
}
