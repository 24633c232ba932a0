import { takeAllAsProvenInFile } from '../test/all-proven.ts';
import { backendContract, expectFreshStarts } from '../test/backend-contract.ts';
import { describeEach, slow, testEach } from '../test/slow.ts';
import { VERSIONS } from '../test/support.ts';

takeAllAsProvenInFile();

const PAIRS = ['namespace', 'container', 'vm'].flatMap((backend) => VERSIONS.map((systemd) => ({ backend, systemd })));

describeEach(PAIRS.map((pair) => (pair.backend === 'namespace' && pair.systemd === 257 ? pair : slow(pair))))(
  '$backend with $systemd',
  backendContract,
);

testEach(['namespace', slow('container'), slow('vm')])('each %s sandbox starts fresh', expectFreshStarts);
