import { placeIn, unitsOf, valuesOf } from '../../../scenario/systemd-files.ts';
import { didYouMean } from '../../../support/text.ts';
import { appliedUnits } from '../../explain/cause.ts';
import type { Collector, MachineContext } from '../collector.ts';
import { matchOf } from './unused-files.ts';

export const LOOKS_VIRTUAL = /^(br|bond|vlan|vx|wg|tun|tap|dummy|veth|vrf)|\.\d+$/;

/** A NIC that we assumed for a name which no real NIC has. On the machine, something would have to make that link. */
export function reportStandIns(context: MachineContext, collector: Collector): void {
  const { files, nics, state } = context;
  const made = unitsOf(files, 'netdev').flatMap(({ settings }) => valuesOf(settings, 'NetDev', 'Name'));
  const bare = made.filter((name) => !state.networkd[name]?.file);
  for (const {
    link: { ifname },
    unit,
  } of appliedUnits(context)) {
    if (!LOOKS_VIRTUAL.test(ifname) || !nics.some(({ name }) => name === ifname) || files.get(unit.path)?.rendered)
      continue;
    const place = placeIn(files, unit.path, matchOf(unit)[0]?.line ?? 1);
    const hint = didYouMean(ifname, bare);
    const isVlan = state.networkd[ifname.replace(/\.\d+$/, '')]?.file && ifname.includes('.');
    if (hint || isVlan) collector.fault(place, 'unused', `no .netdev file makes ${ifname}${hint}`);
    else collector.skip(place, `that there is a link ${ifname}`, 'no .netdev file makes it, so a NIC stood in');
  }
}
