import { type Files, textOf } from '../../scenario/files.ts';
import { type Setting, settingsOf } from '../../scenario/systemd/lines.ts';
import { inForce } from '../../scenario/systemd/search-path.ts';
import { sinceReset } from '../../scenario/systemd/section.ts';
import { UNIT, UNIT_FOLDERS } from '../../scenario/wait-online-unit.ts';

/** One run of systemd-networkd-wait-online. */
export interface Invocation {
  program: string;
  /** The values of `--interface`, such as `eth0:degraded`. */
  interfaces: string[];
  options: string[];
}

/** What the unit does at boot. With no invocations, boot does not wait. */
export type Plan = { invocations: Invocation[] } | { unknown: string };

const PROGRAM = /^(\/usr(\/local)?)?\/lib\/systemd\/systemd-networkd-wait-online$/;

const NETPLANS_LINK = `/run/systemd/generator/network-online.target.wants/${UNIT}`;

const wordsOf = (line: string): string[] =>
  (line.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2'));

function invocationOf([program = '', ...rest]: string[]): Invocation {
  const invocation: Invocation = { program, interfaces: [], options: [] };
  for (let word = rest.shift(); word !== undefined; word = rest.shift()) {
    const value = /^(-i|--interface)$/.test(word) ? rest.shift() : /^(?:-i|--interface=)(.+)/.exec(word)?.[1];
    if (value !== undefined) invocation.interfaces.push(value);
    // It would silence the log, which names the links.
    else if (!/^(-q|--quiet)$/.test(word)) invocation.options.push(word);
  }
  return invocation;
}

const cannotFollow = ({ path, line, key, value }: Setting): Plan => ({
  unknown: `netproof cannot follow ${key}=${value} in ${path}:${line}`,
});

/** Reads the unit and its drop-ins by systemd's rules. No program but wait-online itself is ever planned. */
export function planOf(files: Files): Plan {
  const [unit] = inForce(files, UNIT_FOLDERS, `/${UNIT}`);
  if (!unit) return { unknown: `the image has no ${UNIT}` };
  if (textOf(unit[1]) === '') return { invocations: [] };
  const folders = UNIT_FOLDERS.map((folder) => `${folder}/${UNIT}.d`);
  const settings = [unit, ...inForce(files, folders, '.conf')].flatMap(([path, file]) => settingsOf(path, file));
  const named = (section: string, keys: RegExp) =>
    sinceReset(
      settings.filter((each) => each.section === section && keys.test(each.key)),
      ({ value }) => value,
    );

  const conditions = named('Unit', /^Condition/).filter(({ value }) => value !== 'CAP_NET_ADMIN');
  const netplans = conditions.find(
    ({ key, value }) => key === 'ConditionPathIsSymbolicLink' && value === NETPLANS_LINK,
  );
  // netplan makes that link only at boot, and only if it has links to wait for, which its drop-in then lists.
  if (netplans && !settings.some(({ path, key }) => path === netplans.path && key === 'ExecStart'))
    return { invocations: [] };
  const [obstacle] = [
    ...conditions.filter(({ value }) => value !== NETPLANS_LINK),
    ...[/^ExecCondition$/, /^ExecStartPre$/, /^ExecStartPost$/].flatMap((key) => named('Service', key)),
  ];
  if (obstacle) return cannotFollow(obstacle);

  const invocations: Invocation[] = [];
  for (const setting of named('Service', /^ExecStart$/)) {
    const invocation = invocationOf(wordsOf(setting.value.replace(/^[-+!:]+/, '')));
    if (/^((\/usr)?\/bin\/)?true$/.test(invocation.program)) continue;
    if (!PROGRAM.test(invocation.program) || /[$%\\;]/.test(setting.value)) return cannotFollow(setting);
    invocations.push(invocation);
  }
  return { invocations };
}
