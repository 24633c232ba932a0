import { AsyncLocalStorage } from 'node:async_hooks';
import { randomUUID } from 'node:crypto';
import { existsSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterEach, aroundEach, beforeEach } from 'vitest';

const running = new AsyncLocalStorage();

function leaveOut({ task, skip }) {
  task.meta.needsVm = true;
  skip('it needs the VM');
}

// A worker that is not isolated runs this once for each file.
process.removeAllListeners('netproof:no-vm').on('netproof:no-vm', () => {
  const context = running.getStore();
  if (context) leaveOut(context);
});

const preload = `--import=${pathToFileURL(join(import.meta.dirname, 'child.js'))}`;
if (!process.env.NODE_OPTIONS?.includes(preload))
  process.env.NODE_OPTIONS = `${process.env.NODE_OPTIONS ?? ''} ${preload}`;

aroundEach((runTest, { task }) => running.run(task.context, runTest));

beforeEach(({ task }) => {
  process.env.NETPROOF_TEST_VM_MARK = join(tmpdir(), `np-test-vm-${randomUUID()}`);
  // The VM's own tests start QEMU without asking whether they may.
  if (task.file.name.includes('sandbox/vm/')) leaveOut(task.context);
});

afterEach(({ task }) => {
  if (!existsSync(process.env.NETPROOF_TEST_VM_MARK)) return;
  rmSync(process.env.NETPROOF_TEST_VM_MARK);
  leaveOut(task.context);
});
