/** @module-tag slow */
import { chmodSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { kernelRecipe } from '../../../images/kernel.ts';
import { folder } from '../../test/support.ts';
import { built } from '../image/build.ts';
import { chooseAccelerator, describeAccelerator, tryBoot } from './accelerator.ts';

test('the chosen accelerator boots the kernel, and is the one that doctor names', async () => {
  const accelerator = await chooseAccelerator();
  expect(await tryBoot(accelerator, (await built(kernelRecipe)).folder)).toBeUndefined();
  expect(describeAccelerator()).toMatch(accelerator === 'kvm' ? 'with KVM' : 'emulating');
});

test("a QEMU that gives up fails the trial with QEMU's words", async () => {
  expect(await tryBoot('tcg', folder())).toMatch(/vmlinuz/);
});

test('a fault of KVM, after which QEMU waits for good, fails the trial', async () => {
  const root = folder({ qemu: '#!/bin/sh\necho "KVM internal error. Suberror: 1" >&2\nexec sleep 600\n' });
  chmodSync(join(root, 'qemu'), 0o755);
  expect(await tryBoot('kvm', root, join(root, 'qemu'))).toBe('KVM internal error. Suberror: 1');
});
