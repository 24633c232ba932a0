import { expect } from 'vitest';
import { slow, testEach } from '../../harness/test/slow.ts';
import { compareCloudInit } from './cloud-init.ts';
import { compareFolders } from './folders.ts';
import { compareNetplan } from './netplan.ts';
import { compareUserData } from './user-data.ts';

testEach([
  ['networkd and udev 257', 8, (count) => compareFolders(1, count, 257)],
  slow(['networkd and udev 252', 8, (count) => compareFolders(2, count, 252)]),
  slow(['networkd and udev 247', 8, (count) => compareFolders(3, count, 247)]),
  ['netplan get', 60, (count) => compareNetplan(1, count)],
  ["cloud-init's parser", 60, (count) => compareCloudInit(1, count)],
  ["cloud-init's write_files", 60, (count) => compareUserData(1, count)],
])('generated inputs are read as by %s', async (_name, count, compare) => {
  const { compared, differences } = await compare(count);
  expect(differences).toEqual([]);
  expect(compared).toBeGreaterThan(count / 2);
});
