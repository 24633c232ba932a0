/** The plain values of every format, as systemd reads them. Each reader gives undefined for what is no such value. */

export function booleanOf(text: string): boolean | undefined {
  if (/^(1|y(es)?|t(rue)?|on)$/i.test(text)) return true;
  return /^(0|no?|f(alse)?|off)$/i.test(text) ? false : undefined;
}

/** A number that its prefix may make binary, octal or hexadecimal. A lone leading zero is octal too. */
export function unsignedOf(text: string): bigint | undefined {
  const digits = text.replace(/^\+/, '').replace(/^0(?=\d)/, '0o');
  return /^(\d+|0b[01]+|0o[0-7]+|0x[\da-f]+)$/i.test(digits) ? BigInt(digits) : undefined;
}

const SIZE = new RegExp(`^${[...'EPTGMKB', ''].map((unit) => `(?:\\s*\\+?(\\d+(?:\\.\\d*)?)\\s*${unit})?`).join('')}$`);

/** A size in bytes. It may be a sum with the larger units first, such as `1K 100B`. */
export function bytesOf(text: string): number | undefined {
  const counts = text === '' ? undefined : SIZE.exec(text)?.slice(1);
  return counts?.reduce((sum, count = '0', index) => sum + Math.floor(+count * 1024 ** Math.max(0, 6 - index)), 0);
}

const DAY_MS = 86_400_000;

// biome-ignore format: a table
const MS_BY_UNIT: [RegExp, number][] = [
  [/^(usec|[uμµ]s)$/, 0.001], [/^(msec|ms)$/, 1], [/^(s|sec|seconds?)$/, 1000], [/^(m|min|minutes?)$/, 60_000],
  [/^(h|hr|hours?)$/, 3_600_000], [/^(d|days?)$/, DAY_MS], [/^(w|weeks?)$/, 7 * DAY_MS],
  [/^(M|months?)$/, 30.4375 * DAY_MS], [/^(y|years?)$/, 365.25 * DAY_MS],
];

/** A time span such as `1min 30s` in milliseconds. A bare number counts `bareMs` each. */
export function timespanOf(text: string, bareMs = 1000): number | undefined {
  const parts = [...text.matchAll(/\s*\+?(\d*\.\d+|\d+)(?:\s*(\p{L}+)|(?=\s|$))/guy)];
  const msOf = (unit?: string) => (unit ? (MS_BY_UNIT.find(([name]) => name.test(unit))?.[1] ?? Number.NaN) : bareMs);
  const ms = parts.reduce((sum, [, count, unit]) => sum + Number(count) * msOf(unit), 0);
  return text !== '' && parts.map(([part]) => part).join('') === text && !Number.isNaN(ms) ? ms : undefined;
}

const MAC = /^(?:[\da-f]{1,2}([:-])(?:[\da-f]{1,2}\1){4}[\da-f]{1,2}|[\da-f]{1,4}(?:\.[\da-f]{1,4}){2})$/i;

/** A MAC with colons, hyphens or two dots, and with or without its leading zeros, in the kernel's spelling. */
export function macOf(text: string): string | undefined {
  if (!MAC.test(text)) return undefined;
  const fields = text.toLowerCase().split(/[:.-]/);
  const digits = fields.map((field) => field.padStart(12 / fields.length, '0')).join('');
  return digits.replace(/..(?!$)/g, '$&:');
}

export const isGlob = (text: string): boolean => /[*?[]/.test(text);

const CLASSES: Record<string, string> = { digit: '0-9', alpha: 'a-zA-Z', alnum: 'a-zA-Z0-9', lower: 'a-z' };

const literal = (char: string) => `\\u{${char.codePointAt(0)?.toString(16)}}`;

function setOf(members: string, isNegated: boolean): string {
  const parts = members.replace(/\[:(\w+):\]|[^-]/gu, (part, name?: string) => CLASSES[name ?? ''] ?? literal(part));
  return `[${isNegated ? '^' : ''}${parts}]`;
}

/** Matches as fnmatch(3) does. */
export function globMatches(glob: string, text: string): boolean {
  const pattern = glob.replace(/\[([!^]?)(\]?(?:\[:\w+:\]|[^\]])*)\]|\*+|\\?./gu, (part, not, members?: string) => {
    if (members) return setOf(members, not !== '');
    if (part.startsWith('*')) return '.*';
    return part === '?' ? '.' : [...part.replace(/^\\(?=.)/, '')].map(literal).join('');
  });
  try {
    return new RegExp(`^${pattern}$`, 'u').test(text);
  } catch {
    return false;
  }
}
