import type { LogLine } from '../../kernel/networkd/log.ts';
import type { Files } from '../../scenario/files.ts';
import type { FileVersion } from './machine.ts';

const STARTS = /^Enumeration completed/;

/** An older networkd tells of a reload only by the call on the bus, or by the files that turn out to be new. */
const RELOADS =
  /^Reloading\.\.\.|^Got message .* member=Reload |^Found (new|updated) \.network file|^\S+: loaded "?\w+"?$/;

/** A reload does not read networkd.conf again. */
const READ_AT_START = /^\/[^:]*\/networkd\.conf[.:]/;

/** The files as networkd last read them, and its log without what it said of those that it has read again since. */
export function asLastRead(versions: FileVersion[], log: LogLine[]): { files: Files; log: LogLine[] } {
  const versionAtLast = (...signs: RegExp[]): FileVersion => {
    const line = log.findLastIndex(({ text }) => signs.some((sign) => sign.test(text)));
    return versions.findLast(({ fromLine }) => fromLine <= Math.max(line, 0)) ?? { files: new Map(), fromLine: 0 };
  };
  const [started, loaded] = [versionAtLast(STARTS), versionAtLast(STARTS, RELOADS)];
  return {
    files: loaded.files,
    log: log.filter(({ text }, line) => line >= (READ_AT_START.test(text) ? started : loaded).fromLine),
  };
}
