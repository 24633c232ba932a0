export interface LogLine {
  /** As in syslog: 3 is an error, 4 a warning, 6 information, 7 debugging. */
  level: number;
  text: string;
}

/** Reads a line of systemd's `console-prefixed` log target. One with no prefix came from elsewhere, such as libc. */
export function readLogLine(line: string): LogLine {
  const prefix = /^<(\d+)>/.exec(line);
  return prefix ? { level: Number(prefix[1]) % 8, text: line.slice(prefix[0].length) } : { level: 6, text: line };
}

/** Complaints about the sandbox, which say nothing of the configuration. */
const ABOUT_THE_SANDBOX = /buffer size|cgroup|BPF|sysctl monitor|nl80211|memory pressure|notification message/i;

/** In namespaces there is no hostnamed or timedated to take a host name or a time zone, or to give the product UUID. */
const NO_SUCH_SERVICE = /org\.freedesktop\.(hostname|timedate)1 was not provided/;

export const warningsOf = (log: LogLine[]): LogLine[] =>
  log.filter((line) => line.level <= 4 && !ABOUT_THE_SANDBOX.test(line.text) && !NO_SUCH_SERVICE.test(line.text));
