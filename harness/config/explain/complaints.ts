import type { LogLine } from '../../kernel/networkd/log.ts';
import { type ConfigFile, type Files, textOf } from '../../scenario/files.ts';
import { rowsOf, type Setting } from '../../scenario/systemd/lines.ts';
import { unitTypeOf } from '../../scenario/systemd/search-path.ts';
import { groupBy, lastOfEach, oncePer, unique } from '../../support/text.ts';
import type { Code } from '../declare/codes.ts';

/** What networkd or udev says of a file. */
export interface Mention {
  path: string;
  /** Missing if it is about the whole file. */
  line?: number | undefined;
  /** What stands on that line. */
  row?: string | undefined;
  /** Without the path, if that stood in front. */
  text: string;
  startsWithPath: boolean;
}

const isConfiguration = (path: string) => unitTypeOf(path) || /\/networkd\.conf|\.rules$/.test(path);

const rowsIn = oncePer((file: ConfigFile) => rowsOf(textOf(file)));

/** The one reader of what a line of a log says about a file. It looks for the files' own paths, whatever is in them. */
export function mentionIn(said: string, files: Files): Mention | undefined {
  for (const [path, file] of said.includes('/') ? files : []) {
    // Where /lib is a link to /usr/lib, either may be named.
    const name = path.replace(/^\/usr(?=\/lib)/, '');
    const at = isConfiguration(path) ? said.indexOf(name) : -1;
    const [before, after] = [said.slice(0, at).replace(/\/usr$/, ''), said.slice(at + name.length)];
    if (at < 0 || /[\w/]$/.test(before) || /^(\w|\.\w)/.test(after)) continue;
    const [, number, rest] = (/^(\S+: )?$/.test(before) && /^:(?:(\d+):?)? (.*)/.exec(after)) || [];
    const line = Number(number ?? /\bline (\d+)/.exec(said)?.[1]) || undefined;
    const row = line ? rowsIn(file)[line - 1]?.trim() : undefined;
    return { path, line, row, text: rest ?? said, startsWithPath: before === '' };
  }
  return undefined;
}

/**
 * Any other notice, warning or error about a file is a complaint, however it is worded. These are known to tell of a
 * setting that has its effect all the same, could have none, or gives way to another of the same file. One with a code
 * is a warning, at the line that networkd names or else at that key. The others tell of no flaw of the user's.
 */
const HARMLESS: [words: RegExp, code?: Code, key?: string][] = [
  [/potentially unpredictable|Conditions in the file do not match|is marked (executable|world-)|too permissive/],
  [/Enabling (Gateway)?OnLink/],
  [
    /(DHCP|LinkLocalAddressing|IPMasquerade|IPv4LL)=\S+ is deprecated|Support for option \S+ has been removed/,
    'deprecated',
  ],
  [/Deprecated value "_dhcp"/, 'deprecated', 'Gateway'],
  // Whether it is missed shows in whether the link forwards.
  [/IPForward= setting is deprecated/, 'deprecated'],
  [/historical reasons/, 'deprecated'],
  [/CriticalConnection/, 'deprecated', 'CriticalConnection'],
  [/[Aa]ssuming|without (a )?prefix length|Unusual prefix length(?!.*refusing)/, 'value-assumed'],
  [/Duplicated? (address|neighbor|nexthop)/, 'line-redundant'],
  [/Scope= is specified for IPv6/, 'line-redundant', 'Scope'],
  [/Ignoring Broadcast= setting/, 'line-redundant', 'Broadcast'],
  [/[Ii]gnoring Label= setting/, 'line-redundant', 'Label'],
  [/DuplicateAddressDetection=ipv[46] is specified for IPv/, 'line-redundant', 'DuplicateAddressDetection'],
  [/Cannot enable LinkLocalAddressing= when Bond=/, 'setting-overruled', 'LinkLocalAddressing'],
  [/Disabling UseMTU/, 'setting-overruled', 'UseMTU'],
  [/Disabling DHCPv6 client/, 'setting-overruled', 'DHCP'],
  [/Setting ActivationPolicy=bound/, 'setting-overruled', 'ActivationPolicy'],
  [/Setting IgnoreCarrierLoss/, 'setting-overruled', 'IgnoreCarrierLoss'],
  [/delay at boot/, 'boot-may-wait', 'RequiredForOnline'],
];

/** A mention that costs the machine nothing, with its code if it is worth a warning, and the key that it is about. */
export interface Notice extends Mention {
  code: Code | undefined;
  key: string | undefined;
}

/** Information counts too where it gives a line of the file, as only the parser's does. */
function mentionsIn(log: LogLine[], files: Files): (Mention | Notice)[] {
  const loud = log.filter(({ level }) => level <= 6);
  return lastOfEach(loud, ({ text }) => text).flatMap(({ level, text }) => {
    const mention = mentionIn(text, files);
    // What a rule meets when it runs rests on the sandbox's devices and programs.
    const counts = mention?.path.endsWith('.rules') ? mention.startsWithPath : level <= 5 || mention?.line;
    if (!mention || !counts) return [];
    const [words, code, key] = HARMLESS.find(([each]) => each.test(text)) ?? [];
    return words ? { ...mention, code, key } : mention;
  });
}

export const noticesIn = (log: LogLine[], files: Files): Notice[] =>
  mentionsIn(log, files).filter((each) => 'code' in each);

/** What networkd or udev passes over. */
export function complaintsIn(log: LogLine[], files: Files): Mention[] {
  const all = mentionsIn(log, files).filter((each) => !('code' in each));
  // That a file could not be loaded adds nothing to the reason.
  const withReason = new Set(all.flatMap(({ path, startsWithPath }) => (startsWithPath ? path : [])));
  return all.filter(({ path, startsWithPath }) => startsWithPath || !withReason.has(path));
}

const byLine = oncePer((settings: Setting[]) =>
  groupBy(
    settings.flatMap((setting) =>
      unique([setting.sectionLine, setting.line + setting.lineCount - 1]).map((line) => ({ setting, line })),
    ),
    ({ setting, line }) => `${setting.path}:${line}`,
  ),
);

/** The setting that it is about, or all below the heading that it is about. */
export const concernedBy = ({ path, line }: Mention, settings: Setting[]): Setting[] =>
  (byLine(settings).get(`${path}:${line}`) ?? []).map(({ setting }) => setting);

/** The settings that nothing complains of. */
export function withoutComplaints(settings: Setting[], complaints: Mention[]): Setting[] {
  const refused = new Set(complaints.flatMap((each) => concernedBy(each, settings)));
  return settings.filter((each) => !refused.has(each));
}
