import { hasCarrier, isUp } from '../../kernel/links.ts';
import { isOff, type Setting, type Unit, valuesOf, whereIs } from '../../scenario/systemd-files.ts';
import { appliedUnits, asksFor, type Cause, type Facts } from './cause.ts';

/** The setting with which the file itself leaves a link down. */
const heldDownBy = ({ settings }: Unit): Setting | undefined =>
  settings.findLast(({ key, value }) => key === 'ActivationPolicy' && /manual|down/.test(value)) ??
  settings.findLast(({ key, value }) => key === 'BindCarrier' && value !== '');

export function missingCarrier(facts: Facts): Cause[] {
  return appliedUnits(facts).flatMap(({ link, unit }): Cause[] => {
    const regardless = !isOff(valuesOf(unit.settings, 'Network', 'ConfigureWithoutCarrier').at(-1) ?? 'no');
    if (hasCarrier(link) || regardless) return [];
    const holder = isUp(link) ? undefined : heldDownBy(unit);
    return [
      {
        text: holder
          ? `${holder.key}=${holder.value} (${whereIs(facts.files, holder.path, holder.line)}) leaves ${link.ifname} down, and networkd sets no address or route on such a link`
          : `${link.ifname} ${isUp(link) ? 'has no carrier' : 'is down'}, and networkd sets no address or route on such a link without ConfigureWithoutCarrier=yes`,
        explains: (check) => (check.link ?? link.ifname) === link.ifname && asksFor(unit, check),
      },
    ];
  });
}
