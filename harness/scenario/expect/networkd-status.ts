import { z } from 'zod';
import type { Json } from '../../kernel/grammar.ts';
import { addressOf } from '../../kernel/networkd/json-description.ts';
import { address, isAddress } from '../../kernel/values.ts';
import { InputError, MachineError } from '../../support/errors.ts';
import { lastLines, lookUp } from '../../support/text.ts';
import type { Path } from '../../support/yaml/yaml-file.ts';
import type { Claim, Context, Finding, Observation, Probe } from './check.ts';
import { show } from './links.ts';

/** At a peer the agent's functions are missing, and networkctl would reach the machine's networkd. */
export const describing = (): Probe => ({
  command: `if ! declare -F need_bus >/dev/null; then echo at a peer
elif [[ \${PID[networkd.main]} ]]; then need_bus && networkctl list --json=short; fi`,
  builtin: true,
});

export const cannotTell = (why: string): Finding => ({ holds: 'unknown', mistake: true, actual: [why] });

/** Judges by networkd's description of a link, if there is one. */
function withDescription({ state, answer }: Observation, link: string, test: (described: Json) => Finding): Finding {
  if (answer.stdout.startsWith('at a peer')) return cannotTell("a peer's networkd is on no bus, so it has no status");
  if (!lookUp(state.networkd, link)) return { holds: 'unknown', actual: [`networkd knows no link ${link}`] };
  if (/unrecognized option.*--json/.test(answer.stdout))
    return cannotTell('this networkd has no JSON, which status needs; limit the block with "systemd:"');
  const json = /^\{.*/m.exec(answer.stdout)?.[0];
  if (answer.status !== 0 || !json)
    throw new MachineError(`networkd does not describe its links: ${lastLines(answer.stdout, 3)}`);
  const described = (JSON.parse(json).Interfaces as Json[]).find(({ Name }) => Name === link);
  return described ? test(described) : { holds: 'unknown', actual: [`networkd describes no link ${link}`] };
}

export const statusSchema = z
  .record(z.string(), z.unknown())
  .describe('Some of what `networkctl status --json` prints for the link');

const isMapping = (value: unknown): value is Json =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const isBytes = (value: unknown): value is number[] =>
  Array.isArray(value) && value.length > 0 && value.every((item) => typeof item === 'number');

/** networkd writes an address or a MAC as its bytes. */
function spelt(bytes: number[]): string {
  if (bytes.length === 4 || bytes.length === 16) return addressOf(bytes);
  return bytes.map((byte) => byte.toString(16).padStart(2, '0')).join(':');
}

/** Undefined is doubt: a key that is not there or a value of another type, as a misspelling would give. */
function contains(actual: unknown, expected: unknown): boolean | undefined {
  if (isBytes(actual) && typeof expected === 'string') {
    if (isAddress(expected)) return spelt(actual) === address(expected);
    return /^[\da-f]{2}(:[\da-f]{2})+$/i.test(expected) ? spelt(actual) === expected.toLowerCase() : undefined;
  }
  if (typeof actual === 'number' && /^0x[\da-f]+$/i.test(String(expected))) return actual === Number(expected);
  if (isBytes(expected)) return isBytes(actual) ? actual.join() === expected.join() : undefined;
  const all = (results: (boolean | undefined)[]) => (results.includes(undefined) ? undefined : results.every(Boolean));
  if (Array.isArray(expected))
    return Array.isArray(actual) ? all(expected.map((item) => among(actual, item))) : undefined;
  if (isMapping(expected))
    return isMapping(actual)
      ? all(Object.entries(expected).map(([key, value]) => contains(lookUp(actual, key), value)))
      : undefined;
  return typeof actual === typeof expected ? actual === expected : undefined;
}

function among(items: unknown[], expected: unknown): boolean | undefined {
  const results = items.map((item) => contains(item, expected));
  return results.includes(true) || (items.length === 0 || results.includes(false) ? false : undefined);
}

function refuseEmpty(value: unknown, path: Path, context: Context): void {
  if (typeof value !== 'object') return;
  const parts = Object.entries(value ?? {});
  context.at(path, () => {
    if (parts.length === 0) throw new InputError(`${show(value)} checks nothing in a status`);
  });
  for (const [key, part] of parts) refuseEmpty(part, [...path, Array.isArray(value) ? Number(key) : key], context);
}

/** A claim for each value, and for each item of a list. */
export function statusClaims(link: string, wanted: Json, probe: Probe, context: Context): Claim[] {
  refuseEmpty(wanted, [link, 'status'], context);
  const claim = (keys: string[], expected: unknown, index?: number): Claim => ({
    text: `${link} status ${keys.join('.')} ${index === undefined ? '' : 'has '}${show(expected)}`,
    path: [link, 'status', ...keys, ...(index === undefined ? [] : [index])],
    written: expected,
    link,
    probe,
    test: (seen) =>
      withDescription(seen, link, (described) => {
        const found = keys.reduce<unknown>((part, key) => (isMapping(part) ? lookUp(part, key) : undefined), described);
        const subject = `${link} status ${keys.join('.')}`;
        if (found === undefined) return { holds: 'unknown', actual: [`there is no ${subject}`] };
        const holds = contains(found, index === undefined ? expected : [expected]) ?? 'unknown';
        const value = isBytes(found) && typeof expected === 'string' ? spelt(found) : found;
        const isList = Array.isArray(value) && !isBytes(value);
        return {
          holds,
          actual: (isList && value.length > 0 ? value : [value]).map((each) => `${subject} ${show(each)}`),
          replacement: index === undefined && typeof value !== 'object' ? value : undefined,
        };
      }),
  });
  const walk = (keys: string[], value: unknown): Claim[] => {
    if (isMapping(value)) return Object.entries(value).flatMap(([key, part]) => walk([...keys, key], part));
    if (Array.isArray(value) && !isBytes(value)) return value.map((item, index) => claim(keys, item, index));
    return [claim(keys, value)];
  };
  return walk([], wanted);
}
