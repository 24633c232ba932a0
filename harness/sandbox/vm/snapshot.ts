import { appendFileSync, copyFileSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { kernelRecipe } from '../../../images/kernel.ts';
import { MachineError } from '../../support/errors.ts';
import { requireTools } from '../../support/host/packages.ts';
import { guestFile, RUN } from '../../support/host/paths.ts';
import { memo, progress, runTool, withDeadline } from '../../support/host/processes.ts';
import { UNPRIVILEGED_ID } from '../../support/host/user-namespaces.ts';
import { built } from '../image/build.ts';
import { cached, digest, entriesOf, entryFolder, removeEntry } from '../image/cache.ts';
import type { Root } from '../image/image.ts';
import { clockLibraries } from '../native-libraries.ts';
import { agentScript, bootScript } from '../sandbox.ts';
import { chooseAccelerator } from './accelerator.ts';
import { launch, type Qemu } from './qemu.ts';
import { BOOTED, type Flavour, machineOptions, nameOf, qemuBuild } from './qemu-options.ts';

const BOOT_TIMEOUT_MS = 300_000;

const START_AGENT = `ln -s /proc/self/fd /dev/fd; until [[ -e /dev/vport0p1 ]]; do :; done
exec bash /.netproof/agent.sh <>/dev/vport0p1 >&0`;

const guestFiles = (flavour: Flavour) => ({
  init: guestFile('boot/vm-init.sh'),
  'boot.sh': flavour.resident ? START_AGENT : bootScript(),
  'agent.sh': agentScript(flavour.resident ? 'resident' : flavour.cold ? 'cold' : 'booted'),
});

/** Gets what every scenario runs into the page cache, and so into the snapshot. */
const WARM_UP = `[[ ! $UDEV ]] || udevadm settle; for tool in ip bridge tc; do $tool -V; done
  for tool in systemctl networkctl nsenter unshare mkdir rm head timeout sleep dnsmasq; do $tool --version; done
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
export async function assemble(root: Root, folder: string, flavour = BOOTED): Promise<void> {
  requireTools(['mkfs.erofs'], 'the VM backend');
  const kernel = await built(kernelRecipe);
  mkdirSync(folder, { recursive: true });
  // As on the host, sandboxes of namespaces run as nobody, and must own the folders that they lay an overlay on.
  const owner = flavour.resident ? ['uid', 'gid'].map((id) => `--force-${id}=${UNPRIVILEGED_ID}`) : ['--all-root'];
  await runTool(['mkfs.erofs', ...owner, '-x-1', join(folder, 'root.erofs'), root.path]);
  copyFileSync(join(kernel.folder, 'vmlinuz'), join(folder, 'vmlinuz'));
  copyFileSync(join(kernel.folder, 'modules.cpio'), join(folder, 'initrd'));
  const entries = Object.entries({ ...guestFiles(flavour), 'TRAILER!!!': '' }).map(([name, text]) =>
    cpioEntry(name, text),
  );
  appendFileSync(join(folder, 'initrd'), Buffer.concat(entries));
  writeFileSync(join(folder, 'memory'), '');
}

/** Boots up to the point where a scenario would start, and saves the VM there. */
async function bootAndSave(folder: string, flavour: Flavour, preparation: string[]): Promise<void> {
  const qemu = await launch(folder, 'boot', flavour);
  try {
    const channel = qemu.connect();
    await channel.must('boot the VM', ['await_boot', ...preparation], { timeoutMs: BOOT_TIMEOUT_MS });
    await channel.must('prepare the VM', ['expect_new_nonce']);
    await qemu.monitor.send('stop');
    await qemu.monitor.migrate('migrate', 'exec:cat >state');
  } finally {
    await qemu.kill();
  }
}

async function preparationOf(flavour: Flavour): Promise<string[]> {
  const libraries = await clockLibraries();
  return [
    ...('commands' in libraries ? [...libraries.commands(), `load_calls ${RUN}/agent.so`] : []),
    ...(flavour.resident ? [] : [`{ { ${WARM_UP}; } &>/dev/null; :; }`]),
  ];
}

/** Each is half a gigabyte. The one before stays, since a run of another version of netproof may be using it. */
export async function removeStale(name: string, flavour: string): Promise<void> {
  const flavourOf = (folder: string) => /-(\w+)\.\w+$/.exec(folder)?.[1] ?? 'booted';
  const older = entriesOf('vm', name).filter((folder) => flavourOf(folder) === flavour);
  for (const stale of older.sort((a, b) => statSync(b).mtimeMs - statSync(a).mtimeMs).slice(1))
    await removeEntry(stale);
}

const snapshots = memo<string>();

/** The folder of a saved VM for this root file system, made first if the image, the kernel or QEMU is new. */
export function snapshotOf(root: Root, flavour: Flavour): Promise<string> {
  return snapshots(`${root.id} ${nameOf(flavour)}`, async () => {
    const kernel = await built(kernelRecipe);
    const [options, preparation] = [machineOptions(await chooseAccelerator(), flavour), await preparationOf(flavour)];
    const key = digest(
      root.id,
      kernel.id,
      qemuBuild(),
      ...preparation,
      ...options,
      ...Object.values(guestFiles(flavour)),
    );
    const folder = entryFolder('vm', `${root.name}-${nameOf(flavour)}.${key}`);
    await cached(folder, `the VM snapshot of ${root.name}`, async (draft) => {
      progress(`booting a VM with ${root.name} to save a snapshot; this is done once`);
      await assemble(root, draft, flavour);
      await bootAndSave(draft, flavour, preparation);
      await removeStale(root.name, nameOf(flavour));
    });
    return folder;
  });
}

/** A running VM, as it was when it was saved. */
export async function restore(root: Root, flavour: Flavour): Promise<Qemu> {
  const qemu = await launch(await snapshotOf(root, flavour), 'restore', flavour);
  try {
    const restored = qemu.monitor.migrate('migrate-incoming', 'exec:cat state').then(() => qemu.monitor.send('cont'));
    await withDeadline(restored, 60_000, () => new MachineError('QEMU did not restore the VM within 60 s'));
    return qemu;
  } catch (error) {
    await qemu.kill();
    throw error;
  }
}
