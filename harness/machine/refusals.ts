import type { Need } from '../sandbox/needs.ts';
import { type LogLine, warningsOf } from '../state/log.ts';

/** How libc and the kernel say that a feature was left out or is closed to us. None of these words are systemd's. */
const LACKS =
  /(Operation|Protocol) not supported|Protocol not available|Unknown (device type|tcp congestion)|kind is unknown|not enabled in kernel|Operation not permitted|Read-only file system/;

/** What a kernel of our own might grant, if the text tells of a refusal. */
export function refusalIn(text: string, who: string): Need[] {
  const line = text.split('\n').find((each) => LACKS.test(each));
  return line ? [{ what: 'kernel', because: `${who} was refused: ${line.trim().slice(0, 200)}` }] : [];
}

/** Only what concerns a link counts. networkd also tries things for its own sake, and does as well without them. */
export const refusalsLogged = (log: LogLine[]): Need[] =>
  warningsOf(log)
    .filter(({ text }) => /^[^\s:]{1,15}: /.test(text))
    .flatMap(({ text }) => refusalIn(text, 'networkd'))
    .slice(0, 1);
