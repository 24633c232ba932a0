import { isDeepStrictEqual } from 'node:util';
import { shortName } from '../../../kernel/networkd/paths.ts';
import type { Files } from '../../../scenario/files.ts';
import { ONE_THING_EACH } from '../../../scenario/systemd/keys.ts';
import { beforeComment, placeIn, type Setting, sectionIdOf } from '../../../scenario/systemd/lines.ts';
import { globalSettings, parentOf, type Unit, unitsOf, unitTypeOf } from '../../../scenario/systemd/search-path.ts';
import { knownAs } from '../../../scenario/systemd/section.ts';
import type { Place } from '../../../support/errors.ts';
import { groupBy, unique, words } from '../../../support/text.ts';
import { concernedBy, type Mention, withoutComplaints } from '../../explain/complaints.ts';
import type { MachineContext } from '../context.ts';
import { whyNotMissed } from './redundant.ts';

/** A list is read word by word, so a comment at its end costs only the comment's own words. */
function isOfComment(complaint: Mention, setting: Setting): boolean {
  const [{ text }, { value }] = [complaint, setting];
  if (!knownAs(setting)?.isList || text.includes(value)) return false;
  const [own, refused] = [beforeComment(value), /: (\S+)$/.exec(text)?.[1] ?? ''];
  return words(value.slice(own.length)).includes(refused) && !own.includes(refused);
}

/** A file without the settings that were passed over. In a section for one thing, a bad value costs all of it. */
export function accepted(unit: Unit, context: MachineContext): Unit {
  const { complaints, notices, files, filesAsRead, release } = context;
  // The line of a complaint is none of today's if its file has changed since.
  const unchanged = unit.parts.filter((path) => isDeepStrictEqual(files.get(path), filesAsRead.get(path)));
  const current = complaints.filter(({ path }) => unchanged.includes(path));
  const pairs = current.flatMap((each) => concernedBy(each, unit.settings).map((own) => [each, own] as const));
  const named = pairs.flatMap(([each, own]) => (isOfComment(each, own) ? [] : own));
  const commented = new Set(pairs.flatMap(([each, own]) => (isOfComment(each, own) ? own : [])));
  const spoilt = named.filter((setting) => ONE_THING_EACH.test(setting.section) && knownAs(setting, release));
  const spoiltSections = new Set(spoilt.map(sectionIdOf));
  // A key that means nothing where it stands, such as Broadcast= for a /32, goes by itself.
  const moot = notices.flatMap((each) =>
    each.code === 'line-redundant' ? concernedBy(each, unit.settings).filter(({ key }) => key === each.key) : [],
  );
  const lost = new Set([...named, ...moot]);
  return {
    ...unit,
    settings: unit.settings
      .filter((each) => !lost.has(each) && !spoiltSections.has(sectionIdOf(each)))
      .map((own) => (commented.has(own) ? { ...own, value: beforeComment(own.value) } : own)),
  };
}

/** The settings of a file together with those of its drop-ins, or of the file that it is a drop-in for. */
function settingsAround(path: string, files: Files): Setting[] {
  const type = unitTypeOf(path);
  return type
    ? (unitsOf(files, type).find(({ parts }) => parts.includes(path))?.settings ?? [])
    : globalSettings(files);
}

/** Why the machine lacks nothing for what networkd passes over, if that is so. */
function whyHarmless(complaint: Mention, settings: Setting[], counting: Setting[]): string | undefined {
  if (!complaint.line)
    return settings.every(({ key }) => key === 'Description') ? 'the file has no settings' : undefined;
  if (!/^Unknown (key|section|lvalue)/.test(complaint.text)) return undefined;
  const reasons = concernedBy(complaint, settings).map((each) => whyNotMissed(each, counting));
  if (reasons.length === 0) return /^Unknown section/.test(complaint.text) ? 'the section has no settings' : undefined;
  return reasons.every(Boolean) ? unique(reasons).join(', and ') : undefined;
}

/** A complaint that gives no line may name a key, or start with the netdev that a key names. */
function settingNamed({ line, text }: Mention, settings: Setting[]): Setting | undefined {
  if (line || /\[Match\]/.test(text)) return undefined;
  const keys = [...text.matchAll(/\b([A-Z]\w+)=/g)].flatMap(([, key]) =>
    // The messages still have the key's first name.
    key === 'IPv6PrefixDelegation' ? [key, 'IPv6SendRA'] : key,
  );
  const own = settings.filter(({ section }) => section !== 'Match');
  const keyed = keys.flatMap((name) => own.findLast(({ key }) => key === name) ?? []);
  return own.findLast(({ value }) => text.startsWith(`${value} NetDev`)) ?? keyed[0];
}

function saidBy({ path, row, text }: Mention, { filesAsRead, version }: MachineContext): string {
  const subject = filesAsRead.get(path)?.rendered ? ` of the rendered ${shortName(path)}` : '';
  return `${row ? `${row}  <- ` : ''}systemd ${version} says${subject}: ${text}`;
}

export function reportComplaints(context: MachineContext, input?: Place): void {
  const { complaints, filesAsRead, collector } = context;
  for (const [path, own] of groupBy(complaints, (each) => each.path)) {
    const [file, settings] = [filesAsRead.get(path), settingsAround(path, filesAsRead)];
    const counting = withoutComplaints(settings, complaints);
    for (const complaint of own) {
      const place =
        (file?.rendered && input) || (settingNamed(complaint, settings)?.place ?? placeIn(path, file, complaint.line));
      if (concernedBy(complaint, settings).some((each) => isOfComment(complaint, each))) {
        const text = `${complaint.row}  <- networkd has no comments at the end of a line, and passes over these words.`;
        collector.fault(place, 'line-redundant', text);
        continue;
      }
      const why = path.endsWith('.rules') ? undefined : whyHarmless(complaint, settings, counting);
      const hint = /\s[#;]/.test(complaint.row ?? '') ? ' networkd has no comments at the end of a line.' : '';
      const code = why ? (complaint.line ? 'line-redundant' : 'file-redundant') : 'line-ignored';
      collector.fault(place, code, saidBy(complaint, context) + (why ? ` Nothing is lost, since ${why}.` : hint));
    }
  }
}

/** What a renderer writes draws notices by itself, as netplan's UseMTU= does. Only these come of its input. */
const OF_THE_INPUT = /Disabling DHCPv6 client|delay at boot/;

/** Warnings for what networkd remarks on and gets over. */
export function reportNotices(context: MachineContext, input?: Place): void {
  const { notices, filesAsRead, collector } = context;
  const around = new Map(
    unique(notices.map(({ path }) => path)).map((path) => {
      const settings = settingsAround(path, filesAsRead);
      const lastByKey = new Map<unknown, Setting>(settings.map((each) => [each.key, each]));
      return [path, { settings, lastByKey, hasDropIn: settings.some((each) => parentOf(each.path)) }];
    }),
  );
  for (const notice of notices) {
    const { path, line, code, key, text } = notice;
    const { settings = [], lastByKey, hasDropIn } = around.get(path) ?? {};
    // A drop-in may give an address or a neighbour again on purpose.
    if (!code || (/^Duplicate/.test(text) && hasDropIn)) continue;
    const setting = concernedBy(notice, settings).find((each) => each.key === key) ?? lastByKey?.get(key);
    const file = filesAsRead.get(setting?.path ?? path);
    if (file?.rendered && !OF_THE_INPUT.test(text)) continue;
    const place = (file?.rendered && input) || (setting?.place ?? placeIn(path, file, line));
    collector.fault(
      place,
      code,
      saidBy(setting ? { ...notice, row: `${setting.key}=${setting.value}` } : notice, context),
    );
  }
}
