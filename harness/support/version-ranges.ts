import satisfies from 'semver/functions/satisfies.js';
import minVersion from 'semver/ranges/min-version.js';
import validRange from 'semver/ranges/valid.js';
import { parsed } from './yaml/schema-fields.ts';

/** Limits something to some versions of systemd, or to one renderer and some of its versions. */
export interface Scope {
  systemd?: string | undefined;
  renderer?: { name: string; range: string } | undefined;
}

/** What a scenario is being run on. */
export interface Target {
  systemd: number;
  renderer?: { name: string; version?: string | undefined } | undefined;
}

function readRange(value: string): string {
  const range = /^[\d.]+(\s*,\s*[\d.]+)+$/.test(value) ? value.replaceAll(',', '||') : value;
  if (range === '' || !validRange(range)) {
    throw new Error(`"${value}" is not a range such as 252, ">=251", ">=249 <256" or "247 || 257"`);
  }
  return range;
}

/** networkd came with 209. */
const VERSIONS = Array.from({ length: 800 }, (_, index) => `${209 + index}.0.0`);

/** Whether some version of systemd is in all of these ranges. */
export const canMeet = (...ranges: string[]): boolean =>
  VERSIONS.some((version) => ranges.every((range) => satisfies(version, range)));

export const systemdRange = parsed((value) => {
  if (/\d\.\d/.test(value))
    throw new Error(`"${value}" names a point release; ranges go by whole versions, such as 252`);
  const range = readRange(value);
  if (!canMeet(range)) throw new Error(`no version of systemd is in "${value}"; for either of two, write "252 || 257"`);
  return range;
}).describe('A range of systemd versions, such as 252, "<251" or "247 || 257"');

export const rendererRange = parsed((value) => {
  const [, name, range] = /^([a-z][\w-]*)\s*(.*)$/i.exec(value) ?? [];
  if (!name) throw new Error(`"${value}" is not a renderer's name with an optional range, such as "cloud-init <24.2"`);
  if (range && !minVersion(readRange(range))) throw new Error(`no version is in "${range}"`);
  return { name, range: range ? readRange(range) : '*' };
}).describe('A renderer, with an optional range of its versions, such as "cloud-init <24.2"');

export const scopeFields = { systemd: systemdRange.optional(), renderer: rendererRange.optional() };

/** A renderer that does not tell its version, as a working tree may not, is newer than any release. */
function fullVersion(version: string | undefined): string {
  const [, major = 99999, minor = 0, patch = 0] = /^(\d+)(?:\.(\d+))?(?:\.(\d+))?/.exec(version ?? '') ?? [];
  return [major, minor, patch].map(Number).join('.');
}

export function inScope({ systemd, renderer }: Scope, target: Target): boolean {
  if (systemd && !satisfies(`${target.systemd}.0.0`, systemd)) return false;
  if (!renderer) return true;
  return renderer.name === target.renderer?.name && satisfies(fullVersion(target.renderer.version), renderer.range);
}
