import { isOff, valuesOf } from '../scenario/units.ts';
import { hasCarrier, isUp } from '../state/links.ts';
import { appliedUnits, asksFor, type Cause, type Facts } from './cause.ts';

export function missingCarrier(facts: Facts): Cause[] {
  return appliedUnits(facts).flatMap(({ link, unit }): Cause[] => {
    const regardless = !isOff(valuesOf(unit.settings, 'Network', 'ConfigureWithoutCarrier').at(-1) ?? 'no');
    if (hasCarrier(link) || regardless) return [];
    return [
      {
        text: `${link.ifname} ${isUp(link) ? 'has no carrier' : 'is down'}, and networkd sets no address or route on such a link without ConfigureWithoutCarrier=yes`,
        explains: (check) => (check.link ?? link.ifname) === link.ifname && asksFor(unit, check),
      },
    ];
  });
}
