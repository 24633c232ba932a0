import { isDeepStrictEqual } from 'node:util';
import { samePath, shortName } from '../../../kernel/networkd/paths.ts';
import { textOf } from '../../../scenario/files.ts';
import { placeIn, type Setting } from '../../../scenario/systemd-files.ts';
import type { Place } from '../../../support/errors.ts';
import { unique } from '../../../support/text.ts';
import type { Collector, MachineContext } from '../collector.ts';

/** networkd's word that it passes over a line or a section of a file. */
export interface Complaint {
  path: string;
  /** Missing if it is about the whole file. */
  line?: number | undefined;
  text: string;
  /** The rest of the section still counts. */
  unknown: boolean;
  /** The file has changed since, so `line` is none of today's. */
  outdated: boolean;
}

const ABOUT_A_FILE = /^(?:[^\s/]+: )?(\/[^:]+?):(?:(\d+):)? (.*)/;

/** These tell of a setting that has its effect all the same, or could have none. */
const HARMLESS =
  /[Aa]ssuming|Scope= is specified for IPv6|Conditions in the file do not match|Ignoring CriticalConnection/;

export function complaintsIn({ state, files: now, filesAsRead: files }: MachineContext): Complaint[] {
  const said = unique(state.log.flatMap(({ level, text }) => (level <= 6 ? text : [])));
  return said.flatMap((entry) => {
    const [, named, number, text = ''] = ABOUT_A_FILE.exec(entry) ?? [];
    const path = [...files.keys()].find((each) => samePath(each, named));
    if (!path || !/ignor|unknown/i.test(text) || HARMLESS.test(text)) return [];
    const line = Number(number ?? / line (\d+)/.exec(text)?.[1]) || undefined;
    const unknown = /^Unknown (key|lvalue|section)|removed|deprecated/.test(text);
    return [
      { path, line, text, unknown, outdated: !isDeepStrictEqual(now.get(path)?.content, files.get(path)?.content) },
    ];
  });
}

const concerns = ({ path, line, outdated }: Complaint, setting: Setting) =>
  !outdated && path === setting.path && (line === setting.sectionLine || line === setting.line + setting.lineCount - 1);

/** In these, one bad value costs the whole section. */
const ALL_OR_NOTHING = /^(Route|Address|RoutingPolicyRule|NextHop|Neighbor)$/;

/** The settings that networkd did not say it passes over. */
export function accepted(settings: Setting[], complaints: Complaint[]): Setting[] {
  const spoilt = settings.filter(
    (setting) =>
      ALL_OR_NOTHING.test(setting.section) && complaints.some((each) => !each.unknown && concerns(each, setting)),
  );
  return settings.filter(
    (setting) =>
      !complaints.some((each) => concerns(each, setting)) &&
      !spoilt.some(({ path, sectionLine }) => path === setting.path && sectionLine === setting.sectionLine),
  );
}

export function reportComplaints(
  complaints: Complaint[],
  { filesAsRead: files, version }: MachineContext,
  collector: Collector,
  input?: Place,
): void {
  for (const { path, line, text } of complaints) {
    const file = files.get(path);
    const row = file && line && textOf(file).split('\n')[line - 1]?.trim();
    const hint = row && /\s[#;]/.test(row) ? ' networkd has no comments at the end of a line.' : '';
    collector.fault(
      (file?.rendered && input) || placeIn(files, path, line ?? 1),
      'ignored',
      `${row ? `${row}  <- ` : ''}systemd ${version} says${file?.rendered ? ` of the rendered ${shortName(path)}` : ''}: ${text}${hint}`,
    );
  }
}
