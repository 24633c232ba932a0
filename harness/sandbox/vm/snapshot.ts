import { appendFileSync, copyFileSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { kernelRecipe } from '../../../images/kernel.ts';
import { requireTools } from '../../host/packages.ts';
import { guestFile } from '../../host/paths.ts';
import { memo, progress, runTool } from '../../host/processes.ts';
import { built } from '../../image/build.ts';
import { cached, digest, entriesOf, entryFolder, removeEntry } from '../../image/cache.ts';
import type { Root } from '../../image/image.ts';
import { agentScript, bootScript } from '../sandbox.ts';
import { chooseAccelerator } from './accelerator.ts';
import { machineOptions, qemuBuild } from './options.ts';
import { launch } from './qemu.ts';

const BOOT_TIMEOUT_MS = 300_000;

const guestFiles = () => ({ init: guestFile('init.sh'), 'boot.sh': bootScript(), 'agent.sh': agentScript('booted') });

/** Gets what every scenario runs into the page cache, and so into the snapshot. */
const WARM_UP = `udevadm settle; for tool in ip bridge tc; do $tool -V; done
  for tool in systemctl networkctl nsenter unshare mkdir rm head timeout dnsmasq; do $tool --version; done
  cat "$NETWORKD" /usr/lib/systemd/systemd-executor $(ldd "$NETWORKD" | grep -o '/[^ ]*') /{usr/,}lib/systemd/network/*`;

/** One file of a cpio archive in the "newc" format. The kernel reads archives that follow one another as one. */
function cpioEntry(name: string, text: string): Buffer {
  const pad = (bytes: Buffer) => Buffer.concat([bytes, Buffer.alloc(-bytes.length & 3)]);
  const data = Buffer.from(text);
  const fields = [0, 0o100755, 0, 0, 1, 0, data.length, 0, 0, 0, 0, name.length + 1, 0];
  const header = `070701${fields.map((field) => field.toString(16).padStart(8, '0')).join('')}${name}\0`;
  return Buffer.concat([pad(Buffer.from(header)), pad(data)]);
}

/** Puts the disk, the kernel and the initial RAM disk into `folder`. */
export async function assemble(root: Root, folder: string): Promise<void> {
  requireTools(['mkfs.erofs'], 'the VM backend');
  const kernel = await built(kernelRecipe);
  mkdirSync(folder, { recursive: true });
  await runTool(['mkfs.erofs', '--all-root', '-x-1', join(folder, 'root.erofs'), root.path]);
  copyFileSync(join(kernel.folder, 'vmlinuz'), join(folder, 'vmlinuz'));
  copyFileSync(join(kernel.folder, 'modules.cpio'), join(folder, 'initrd'));
  const entries = Object.entries({ ...guestFiles(), 'TRAILER!!!': '' }).map(([name, text]) => cpioEntry(name, text));
  appendFileSync(join(folder, 'initrd'), Buffer.concat(entries));
  writeFileSync(join(folder, 'memory'), '');
}

/** Boots up to the point where a scenario would start, and saves the VM there. */
export async function bootAndSave(folder: string): Promise<void> {
  const qemu = await launch(folder, 'boot');
  try {
    const channel = qemu.connect();
    await channel.must('boot the VM', ['await_boot', `{ ${WARM_UP}; } &>/dev/null; :`], { timeoutMs: BOOT_TIMEOUT_MS });
    await channel.must('prepare the VM', ['expect_new_nonce']);
    await qemu.monitor.send('stop');
    await qemu.monitor.migrate('migrate', 'exec:cat >state');
  } finally {
    await qemu.kill();
  }
}

const snapshots = memo<string>();

/** The folder of a saved VM for this root file system, made first if the image, the kernel or QEMU is new. */
export function snapshotOf(root: Root): Promise<string> {
  return snapshots(root.id, async () => {
    const kernel = await built(kernelRecipe);
    const options = machineOptions(await chooseAccelerator());
    const key = digest(root.id, kernel.id, qemuBuild(), WARM_UP, ...options, ...Object.values(guestFiles()));
    const folder = entryFolder('vm', `${root.name}-${key}`);
    await cached(folder, `the VM snapshot of ${root.name}`, async (draft) => {
      progress(`booting a VM with ${root.name} to save a snapshot; this is done once`);
      await assemble(root, draft);
      await bootAndSave(draft);
      // Each is half a gigabyte. The one before stays, since a run of another version of netproof may be using it.
      const older = entriesOf('vm', root.name).sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs);
      for (const stale of older.slice(1)) await removeEntry(stale);
    });
    return folder;
  });
}
