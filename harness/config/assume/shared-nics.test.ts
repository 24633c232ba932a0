import { expect, test } from 'vitest';
import { folder } from '../../test/support.ts';
import { readMachineInputs } from '../machine-input.ts';

const [A, B] = ['02:00:00:00:aa:01', '02:00:00:00:aa:02'];

const filesOf = (matches) =>
  Object.fromEntries(matches.map((match, index) => [`${index}.network`, `[Match]\n${match}\n`]));

const machineOf = (old, next) => {
  const [first, second] = readMachineInputs([[folder(old)], [folder(next)]], {});
  expect(first.spec.links).toEqual(second.spec.links);
  return first.spec.links;
};

test.each([
  [['Name=eth0'], ['Name=eth0', 'Name=eth1'], { eth0: null, eth1: null }],
  [['Name=eth0'], ['Name=eth1'], { eth0: null, eth1: null }],
  [['Name=en*'], ['Name=ens3'], { ens3: null }],
  [['Name=ens3'], ['Name=en*'], { ens3: null }],
  [['Name=ens3'], [`MACAddress=${A}`], { ens3: { mac: A } }],
  [['Name=eth0', 'Name=eth1'], ['Name=eth1', `MACAddress=${A}`], { eth0: { mac: A }, eth1: null }],
  [[`MACAddress=${A}`], [`MACAddress=${B}`], { eth0: { mac: A }, eth1: { mac: B } }],
  [[`MACAddress=${A}`, `MACAddress=${B}`], [`MACAddress=${B}`], { eth0: { mac: A }, eth1: { mac: B } }],
])('%j and then %j are on a machine with %j', (old, next, links) => {
  expect(machineOf(filesOf(old), filesOf(next))).toEqual(links);
});

test('a server leases from the network that either side tells of', () => {
  const [plain, routed] = ['', '[Route]\nDestination=10.9.0.0/16\nGateway=10.1.2.3'].map((more) =>
    filesOf([`Name=eth0\n[Network]\nDHCP=ipv4\n${more}`]),
  );
  const leases = [machineOf(plain, routed), machineOf(routed, plain)].map(({ eth0 }) => eth0.peer.dhcp4.lease);
  expect(leases).toEqual(['10.1.2.10/24', '10.1.2.10/24']);
});
