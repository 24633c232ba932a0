import { samePath } from '../../kernel/networkd/paths.ts';
import { linkNamed } from '../../kernel/state.ts';
import { switchOf } from '../../kernel/values.ts';
import { planOf } from '../../network/online/service-file.ts';
import { unitsOf } from '../../scenario/systemd/search-path.ts';
import { UNIT } from '../../scenario/wait-online-unit.ts';
import type { Effect } from '../describe/description.ts';
import { withoutComplaints } from '../explain/complaints.ts';
import { declareSeen, type Subject } from './subject.ts';

/**
 * Declares a key of a renderer's input whose effect a sandbox cannot show, such as Wake-on-LAN. It must have reached the
 * daemon: it is in the file that networkd or udev says it applied to the link, and the daemon took it without complaint.
 */
export function declareHandedOn(subject: Subject, effect: Effect): string | undefined {
  const { files, state, linkFiles, complaints, release, link } = subject;
  const type = effect.shownBy === 'link-file' ? 'link' : 'network';
  const applied = type === 'link' ? linkFiles.get(link) : state.networkd[link]?.file;
  const [keys, values] = [effect.name.split('|'), effect.value.split('|')];
  const settings = unitsOf(files, type, release).find(({ path }) => samePath(path, applied))?.settings ?? [];
  const last = withoutComplaints(
    settings.filter(({ key }) => keys.includes(key)),
    complaints,
  ).at(-1);
  if (last?.path.endsWith('.conf') && !files.get(last.path)?.rendered) return 'a drop-in takes its place';
  const said = last?.value ?? '';
  const wanted = { 1: 'yes', 0: 'no' }[String(values[0])] ?? values[0];
  declareSeen(subject, effect, {
    key: 'networkd',
    text: `has ${keys[0]}=${wanted} in its .${type} file`,
    holds: values.includes(switchOf(said) ?? said),
    found: last ? `${last.key}=${said}` : `${applied ? `${applied} has no` : `no .${type} file gives it`} ${keys[0]}=`,
  });
  return undefined;
}

/** What the service does where the renderer has no drop-in for it. */
const STOCK_UNIT = { content: Buffer.from('[Service]\nExecStart=/lib/systemd/systemd-networkd-wait-online\n') };

/** Whether the boot waits for a link. A renderer says so by RequiredForOnline=, or by naming links to wait-online. */
export function declareAwaited(subject: Subject, effect: Effect): string | undefined {
  const { renderedUnits, details, state, link } = subject;
  const plan = planOf(new Map([[`/usr/lib/systemd/system/${UNIT}`, STOCK_UNIT], ...renderedUnits]));
  if ('unknown' in plan) return plan.unknown;
  const names = [link, linkNamed(state, link)?.altnames].flat();
  const isRequired = details.stateFiles.get(link)?.get('REQUIRED_FOR_ONLINE') === 'yes';
  const isAwaited = plan.invocations.some(({ interfaces, options }) =>
    interfaces[0]
      ? interfaces.some((each) => names.includes(each.split(':')[0]))
      : isRequired && !options.includes(`--ignore=${link}`),
  );
  const saying = (waits: boolean) => `is ${waits ? '' : 'not '}waited for at boot`;
  const wanted = effect.value === '1';
  declareSeen(subject, effect, {
    key: 'networkd',
    text: saying(wanted),
    holds: isAwaited === wanted,
    found: `it ${saying(isAwaited)}`,
  });
  return undefined;
}
