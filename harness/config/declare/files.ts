import { samePath } from '../../kernel/networkd/paths.ts';
import { linkNamed } from '../../kernel/state.ts';
import { driverOf } from '../../sandbox/cards.ts';
import { matchText, namingPart } from '../../scenario/systemd/match.ts';
import { type Unit, unitsOf } from '../../scenario/systemd/search-path.ts';
import type { Device } from '../describe/description.ts';
import { type Described, describeUnit, netdevsOf } from '../describe/networkd/units.ts';
import { appliedUnits } from '../explain/cause.ts';
import type { MachineContext } from './context.ts';
import { declareDevice } from './device.ts';
import { addsNothingTo } from './findings/redundant.ts';

/** The links that a .link file may be for, by the names that udev first saw. */
export function candidatesFor({ device }: Described, { nics, files, nameOf }: MachineContext) {
  // Not every kind of netdev can take all that a file for any link says.
  const netdevs = Object.keys(namingPart(device.match ?? {})).length > 0 ? netdevsOf(files) : [];
  return [
    ...nics.map((nic) => ({ ...nic, driver: driverOf(nic) })),
    ...netdevs.map(({ id }) => ({ name: id, link: nameOf(id), mac: undefined, driver: undefined })),
  ];
}

/**
 * Declares what networkd's own files say, as `view` gives each of them. Which file a link has is networkd's and udev's
 * word, and not our guess. They go in the order in which they are applied, so that a later MTU replaces an earlier one.
 */
export function declareFiles(context: MachineContext, view: (unit: Unit) => Unit | undefined): void {
  const { files, state, nameOf, linkFiles, collector } = context;
  const read = (unit: Unit) => [view(unit) ?? []].flat().map((seen) => describeUnit(seen, files, context.release));
  const declare = (device: Device, link: string) =>
    declareDevice({ ...context, device, link, linksOf: (id) => [nameOf(id)] });
  const named = new Map<string, Unit>();
  for (const { unit, device, others } of unitsOf(files, 'netdev').flatMap(read)) {
    const [{ id, whyNot }, condition] = [device, matchText(unit.settings)];
    if (condition && !linkNamed(state, nameOf(id))) collector.skip(device, `the sandbox may not have ${condition}`);
    else if (named.has(id))
      collector.fault(
        unit.place,
        addsNothingTo(named.get(id)?.settings ?? [], unit.settings) ? 'file-redundant' : 'file-unused',
        `an earlier .netdev file makes ${id} already`,
      );
    else if (id) {
      if (whyNot) collector.remark([{ ...device, why: whyNot }, ...device.remarks]);
      for (const each of whyNot ? others : [device, ...others]) declare(each, nameOf(each.id));
    }
    if (!condition && id && !named.has(id)) named.set(id, unit);
  }
  for (const file of unitsOf(files, 'link', context.release).flatMap(read))
    for (const { link } of candidatesFor(file, context))
      if (samePath(file.unit.path, linkFiles.get(link))) declare(file.device, link);
  for (const { link, unit } of appliedUnits(context)) for (const { device } of read(unit)) declare(device, link.ifname);
}
