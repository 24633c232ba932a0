// Installs and builds what `npm test` needs, which is less than `npm run test:slow` needs.
import { install } from '../harness/commands/doctor/doctor.ts';
import { newestImage, serversRoot } from '../harness/sandbox/image/image.ts';
import { namespace } from '../harness/sandbox/namespace/backend.ts';
import { whyNeverVm } from '../harness/sandbox/vm/availability.ts';
import { vm } from '../harness/sandbox/vm/backend.ts';
import { snapshotOf } from '../harness/sandbox/vm/snapshot.ts';

/** What those tests ask of a kernel. Where the host's has it all, they need no VM. */
const FEATURES = ['bridge VLANs', 'qdisc htb', 'kind bridge', 'kind macvlan', 'kind vxlan', 'nftables'];

async function prepareResidentVm(): Promise<void> {
  const root = await newestImage.root();
  if (whyNeverVm() || (await namespace.lacks(FEATURES, root)).length === 0) return;
  await install(['vm']);
  await vm.check();
  await snapshotOf(root, { resident: true, virtual: false });
}

await install(['namespace']);
await Promise.all([prepareResidentVm(), newestImage.renderers(), serversRoot()]);
