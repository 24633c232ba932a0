import type { LogLine } from '../../kernel/networkd/log.ts';
import { type Files, textOf } from '../../scenario/files.ts';
import type { Setting } from '../../scenario/systemd/lines.ts';
import { families, isOff } from '../../scenario/systemd/parsers.ts';
import { allSettings, globalSettings, unitTypeOf } from '../../scenario/systemd/search-path.ts';
import { lastOfEach } from '../../support/text.ts';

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
    const row = line ? textOf(file).split('\n')[line - 1]?.trim() : undefined;
    return { path, line, row, text: rest ?? said, startsWithPath: before === '' };
  }
  return undefined;
}

/**
 * Any other notice, warning or error about a file is a complaint, however it is worded. These are known to tell of a
 * setting that has its effect all the same, could have none, or gives way to another of the same file.
 */
// biome-ignore format: a table
const HARMLESS = new RegExp([
  '[Aa]ssuming', 'potentially unpredictable', 'historical reasons', 'without (a )?prefix length', 'Unusual prefix length(?!.*refusing)',
  '(DHCP|LinkLocalAddressing|IPMasquerade|IPv4LL)=\\S+ is deprecated', 'Enabling (Gateway)?OnLink', 'Scope= is specified for IPv6',
  'CriticalConnection', 'Disabling UseMTU', 'Duplicated? (address|neighbor|nexthop)', 'delay at boot',
  'Conditions in the file do not match', 'is marked (executable|world-)', 'too permissive',
  'Disabling DHCPv6 client', 'Setting (ActivationPolicy=bound|IgnoreCarrierLoss)',
].join('|'));

/** The retired IPForward= is no loss where it is off, or where the keys that took its place say the same. */
function forwardsAnyway({ row = '' }: Mention, files: Files): boolean {
  const asked = /^IPForward\s*=\s*(.*)/.exec(row)?.[1];
  if (asked === undefined) return false;
  const on = [...allSettings(files), ...globalSettings(files)].flatMap(({ key, value }) => (isOff(value) ? [] : key));
  return [...(families(asked) ?? '?')].every((family) => family === '0' || on.includes(`IPv${family}Forwarding`));
}

/** Information counts too where it gives a line of the file, as only the parser's does. */
export function complaintsIn(log: LogLine[], files: Files): Mention[] {
  const loud = log.filter(({ level }) => level <= 6);
  const all = lastOfEach(loud, ({ text }) => text).flatMap(({ level, text }) => {
    const mention = HARMLESS.test(text) ? undefined : mentionIn(text, files);
    // What a rule meets when it runs rests on the sandbox's devices and programs.
    const counts = mention?.path.endsWith('.rules') ? mention.startsWithPath : level <= 5 || mention?.line;
    return mention && counts && !forwardsAnyway(mention, files) ? mention : [];
  });
  // That a file could not be loaded adds nothing to the reason.
  return all.filter(
    (each) => each.startsWithPath || !all.some(({ path, startsWithPath }) => startsWithPath && path === each.path),
  );
}

/** Whether it is about a setting, or about the heading of its section. */
export const concerns = ({ path, line }: Mention, setting: Setting): boolean =>
  path === setting.path && (line === setting.sectionLine || line === setting.line + setting.lineCount - 1);
