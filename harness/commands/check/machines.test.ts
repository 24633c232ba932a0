import { symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { folder } from '../../test/support.ts';
import { machinesOf } from './machines.ts';

test('machines are found at any depth, and neither their own folders nor a link are gone into', () => {
  const names = ['ams/db/1.network', 'ams/web/netplan/1.yaml', 'ams/web/sysctl.d/1.conf', 'ber/db/etc/netplan/1.yaml'];
  const root = folder(Object.fromEntries(names.map((name) => [name, ''])));
  symlinkSync('..', join(root, 'ber/up'));
  const found = machinesOf([root], false).map(([path]) => relative(root, path));
  expect(found).toEqual(['ams/db', 'ams/web', 'ber/db', 'ber/up']);
});
