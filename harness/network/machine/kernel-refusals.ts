import { type LogLine, warningsOf } from '../../kernel/networkd/log.ts';
import type { Need } from '../../sandbox/sandbox.ts';
import type { Problem } from '../settle/problems.ts';

/** How libc, the kernel and systemctl say that something was left out or is closed to us, by the need that would grant it. */
const REFUSALS: [need: string, words: RegExp][] = [
  [
    'drivers',
    /(Operation|Protocol) not supported|Protocol not available|Unknown (device type|tcp congestion)|kind is unknown|not enabled in kernel/,
  ],
  [
    'kernel',
    /Operation not permitted|Read-only file system|\/sys\/\S+: Permission denied|\/proc\/sys\/net\/(?!\w+\/(conf|neigh)\/)\S+: No such file/,
  ],
  ['units', /System has not been booted with systemd/],
];

/** What another backend might grant, if the text tells of a refusal. */
export const refusalIn = (text: string, who: string): Need[] =>
  REFUSALS.flatMap(([what, words]) => {
    const line = text.split('\n').find((each) => words.test(each));
    return line ? [{ what, because: `${who} was refused: ${line.trim().slice(0, 200)}` }] : [];
  });

/** Only what concerns a link counts. networkd also tries things for its own sake, and does as well without them. */
export const refusalsLogged = (log: LogLine[]): Need[] =>
  warningsOf(log)
    .filter(({ text }) => /^[^\s:]{1,15}: /.test(text))
    .flatMap(({ text }) => refusalIn(text, 'networkd'))
    .slice(0, 1);

/** A networkd that a signal has asked to end has not crashed. Only systemd can tell what comes of it, by its socket. */
export const needsOfEnding = (problems: Problem[]): Need[] =>
  problems
    .filter(({ kind, text }) => kind === 'crash' && text.startsWith('networkd crashed, with exit status 0.'))
    .map(() => ({ what: 'units', because: 'a networkd that was asked to end' }));
