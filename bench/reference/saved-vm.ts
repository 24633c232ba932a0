import { once } from 'node:events';
import { connect } from 'node:net';
import { join } from 'node:path';
import { boot, install } from './boot.ts';
import type { Parts } from './parts.ts';
import { quote, Shell } from './shell.ts';
import { commandLine, initOf, writeInitrd } from './vm.ts';

/** Boots the image with no NIC and without networkd, and writes the running machine to a file. */
async function save(parts: Parts, folder: string, scratch: string): Promise<void> {
  const socket = join(scratch, 'monitor');
  await writeInitrd(parts, [], folder);
  const command = [...(await commandLine(parts, [], folder)), '-monitor', `unix:${socket},server=on,wait=off`];
  await using shell = new Shell(command, 'by a signal');
  await install(shell, parts.machineId);
  await boot(shell);
  await shell.must('systemctl is-system-running --wait || :', 'udevadm settle');
  const monitor = connect(socket).resume();
  monitor.write(
    `migrate_set_parameter max-bandwidth 10G\nmigrate "exec:cat >${quote(join(folder, 'memory'))}"\nquit\n`,
  );
  await once(monitor, 'close');
}

/** A copy of a VM that has booted already, since an emulated boot takes a minute of processor time. */
export async function savedVm(parts: Parts, scratch: string): Promise<Shell> {
  const recipe = [...(await commandLine(parts, [], '')), initOf(parts, []), parts.machineId].join(' ');
  const folder = await parts.keep(recipe, (draft) => save(parts, draft, scratch));
  const incoming = ['-incoming', `exec:cat ${quote(join(folder, 'memory'))}`];
  return new Shell([...(await commandLine(parts, [], folder)), ...incoming], 'by a signal');
}
