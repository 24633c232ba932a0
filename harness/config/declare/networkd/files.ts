import { linkNamed } from '../../../kernel/state.ts';
import { placeIn, type Unit, unitsOf, valuesOf, withoutCleared } from '../../../scenario/systemd-files.ts';
import { InputError } from '../../../support/errors.ts';
import { appliedUnits } from '../../explain/cause.ts';
import type { Collector, MachineContext } from '../collector.ts';
import { accepted, type Complaint } from '../findings/ignored-lines.ts';
import { describeMatch, matchOf } from '../findings/unused-files.ts';
import { declareLinkFile, linksOfLinkFile } from './link-files.ts';
import { declareNetdev } from './netdevs.ts';
import { declareNetwork } from './network.ts';
import { Reading } from './section.ts';

/** Declares what networkd's own files say. Which .network file a link has is networkd's word, not our guess. */
export function declareFiles(
  context: MachineContext,
  collector: Collector,
  complaints: Complaint[],
  isOurs: (unit: Unit) => boolean,
): void {
  const { files, state } = context;
  const read = (unit: Unit, link: string, declare: (reading: Reading) => void) => {
    const reading = new Reading(
      accepted(withoutCleared(unit.settings, context.version), complaints),
      link,
      context,
      collector,
    );
    try {
      declare(reading);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      collector.skip(placeIn(files, unit.path, 1), 'a part of this file', error.reason);
    }
    reading.close();
  };
  // In the order in which they are applied, so that a later MTU or MAC replaces an earlier one.
  const named = new Set<string>();
  for (const unit of unitsOf(files, 'netdev').filter(isOurs)) {
    const name = valuesOf(unit.settings, 'NetDev', 'Name').at(-1) ?? '';
    const place = placeIn(files, unit.path, 1);
    if (matchOf(unit).length > 0 && !linkNamed(state, context.nameOf(name)))
      collector.skip(place, `the netdev ${name}`, `the sandbox may not have ${describeMatch(unit)}`);
    else if (named.has(name)) collector.fault(place, 'unused', `an earlier .netdev file makes ${name} already`);
    else read(unit, context.nameOf(name), declareNetdev);
    if (matchOf(unit).length === 0) named.add(name);
  }
  for (const unit of unitsOf(files, 'link').filter(isOurs))
    for (const { link } of linksOfLinkFile(unit, context, collector)) read(unit, link, declareLinkFile);
  for (const { link, unit } of appliedUnits(context)) if (isOurs(unit)) read(unit, link.ifname, declareNetwork);
}
